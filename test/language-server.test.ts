import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { TextDocument } from "vscode-languageserver-textdocument";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { startLanguageServer } from "../scripts/language-client.mjs";
import { without } from "./testing/programs.js";
import { ROOT, runNode, workbench } from "./testing/workbench.js";

const { built, folder } = workbench();
const MODEL = `set CITIES;
# Tonnes that a *city* needs.
param need{CITIES};
var ship{c in CITIES} >= 0;  # tonnes
s.t. enough{c in CITIES}: ship[c] >= need[c];
data;
param: CITIES: need := Oslo 3 Bern 4;
`;

describe("through the protocol", () => {
  let server: Awaited<ReturnType<typeof startLanguageServer>>;
  let home: string;
  beforeAll(async () => {
    home = folder();
    server = await startLanguageServer([built("cli.js"), "lsp", "--stdio"], home);
  });
  afterAll(async () => expect(await server.close()).toBe(0));

  /** The cursor stands at the `‸`. */
  async function askAt(marked, method, params = {}) {
    const { document, ask } = await server.open(marked.replace("‸", ""));
    const reply = await ask(method, { position: document.positionAt(marked.indexOf("‸")), ...params });
    return { document, reply };
  }
  const renamed = async (marked, newName) => {
    const { document, reply } = await askAt(marked, "rename", { newName });
    return TextDocument.applyEdits(document, reply.changes[document.uri]);
  };

  test("all errors come with their places, and go when they are mended", async () => {
    const text = "var x; /* 😀 */ minimize f: y;\r\nvar z >= ;\r\ns.t. c: x[1] >= 0;";
    const { document, diagnostics, edit } = await server.open(text);
    expect(diagnostics.map(({ range }) => range.start.line)).toEqual([0, 1, 2]);
    expect(document.getText(diagnostics[0].range)).toBe("y");
    expect(await edit(text.indexOf("y"), text.length, "x;")).toEqual([]);
  });

  test("a script is analyzed, and nothing of it is run", async () => {
    const script =
      "var x; param n; for {i in 1..3} { let n := i; solve; printf 'a' > out.txt; } repeat { let m := 1; }";
    const { document, diagnostics } = await server.open(script);
    expect([diagnostics.map(({ range }) => document.getText(range)), readdirSync(home)]).toEqual([["m"], []]);
  });

  test.each([
    ["minimize f: sum{c in ‸", "CITIES"],
    ["minimize f: sum{k in 1..2, c in CITIES} ship[‸", "c"],
    ["minimize f: ship[‸", "Oslo"],
    ["solve; display enough['Oslo'].‸", "val"],
    ["interval job length 2; minimize f: job.‸", "start"],
  ])("after %s, completion leads with %s", async (typed, first) => {
    const { reply } = await askAt(MODEL.replace("data;", `${typed};\ndata;`), "completion");
    expect(reply[0].label.replaceAll("'", "")).toBe(first);
  });

  test("hover gives the declaration and its comment, as text", async () => {
    const { reply } = await askAt(MODEL.replace("need[c]", "ne‸ed[c]"), "hover");
    expect(reply.contents.value).toBe("```sppa\nparam need{CITIES};\n```\nTonnes that a \\*city\\* needs.");
  });

  test("definitions and references respect an index's reach, and include the data", async () => {
    const index = MODEL.replace("ship[c] >=", "ship[‸c] >=");
    expect((await askAt(index, "definition")).reply.range.start).toEqual({ line: 4, character: 12 });
    const { reply } = await askAt(MODEL.replace("need[c]", "‸need[c]"), "references", {
      context: { includeDeclaration: true },
    });
    expect(reply.map(({ range }) => range.start.line)).toEqual([2, 4, 6]);
  });

  test("a rename changes each use, keeps a table's column, and is refused where it would change the meaning", async () => {
    expect(await renamed(MODEL.replace("need[c]", "‸need[c]"), "demand")).toBe(MODEL.replace(/need\b/g, "demand"));
    expect(await renamed('set S; param ‸p{S}; table t IN "CSV" "a.csv": S <- [s], p;', "q")).toContain("[s], q ~ p;");
    await expect(renamed("var x; s.t. c{‸i in 1..2}: x >= i;", "x")).rejects.toThrow("already means");
    await expect(renamed("var ‸x;", "within")).rejects.toThrow("cannot be a name");
  });

  test.each([
    "var ‸old; solve; show old;",
    "option gap 0, objective old; var x; minimize ‸old: x;",
    "param ‸old default 3; var x >= old; solve; redeclare param old default 1; solve; print old;",
  ])("a rename reaches all of %s", async (text) => {
    expect(await renamed(text, "fresh")).toBe(text.replace("‸", "").replaceAll("old", "fresh"));
  });

  test("the outline lists the declarations", async () => {
    const { reply } = await askAt(`‸${MODEL}`, "documentSymbol");
    expect(reply.map(({ name }) => name)).toEqual(["CITIES", "need", "ship", "enough"]);
  });

  test.each([
    [
      "var x>=0,<=- 1 ;  # why\n\n\n\nminimize f :\nx ^ 2+ /* so */ 1;",
      "var x >= 0, <= -1;  # why\n\nminimize f:\n  x^2 + /* so */ 1;\n",
    ],
    ["for{i in 1..2}{\nprintf 'a  b';\n}", "for {i in 1..2} {\n  printf 'a  b';\n}\n"],
    ["param p{1..2};data;\nparam p:=  1   5\n    2 -6;\n", "param p{1..2}; data;\nparam p:=  1   5\n    2 -6;\n"],
  ])("formatting %j", async (text, expected) => {
    expect(await (await server.open(text)).formatted()).toBe(expected);
  });
});

test("formatting the examples settles at once, and changes no model", async () => {
  const { code, stdout } = await runNode(["bench/formatting.mjs", "examples", "--build", built("")], ROOT).exit;
  expect([code, stdout]).toEqual([0, expect.stringMatching(/reformatted [1-9].*faults 0/)]);
});

test("Neovim, set up as the manual says, shows errors and renames", async ({ skip }) => {
  const reason = without("nvim", "--version");
  if (reason) skip(reason);
  const [, setup] = /```lua\n(.*?)```/s.exec(readFileSync(join(ROOT, "docs/editors.md"), "utf8"));
  const command = [process.execPath, built("cli.js")].map((word) => JSON.stringify(word)).join(", ");
  const use = `
    vim.cmd("edit a.sppa-model")
    vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end)
    io.stdout:write(vim.diagnostic.get(0)[1].message)
    vim.api.nvim_win_set_cursor(0, { 1, 4 })
    vim.lsp.buf.rename("span")
    vim.wait(60000, function() return vim.bo.modified end)
    vim.cmd("wq")`;
  const here = folder({
    "init.lua": setup.replace('"npx", "--no", "sppa"', command),
    "use.lua": use,
    "a.sppa-model": "var width;\nminimize f: width + widht;\n",
  });
  const env = { ...process.env, XDG_CACHE_HOME: here, XDG_DATA_HOME: here, XDG_STATE_HOME: here };
  const said = execFileSync("nvim", ["--headless", "-u", "init.lua", "-c", "luafile use.lua", "-c", "cq"], {
    cwd: here,
    env,
    stdio: "pipe",
  });
  expect(String(said)).toMatch(/widht.*width/);
  expect(readFileSync(join(here, "a.sppa-model"), "utf8")).toBe("var span;\nminimize f: span + widht;\n");
});

test("the VS Code extension carries a server, and a grammar that tells the tokens apart", async () => {
  const here = folder();
  expect((await runNode(["scripts/vsix.mjs", here], ROOT).exit).code).toBe(0);
  const server = await startLanguageServer([join(here, "server.js"), "--stdio"]);
  expect((await server.open("var x >= y;")).diagnostics).toHaveLength(1);
  await server.close();

  await oniguruma.loadWASM(readFileSync(join(ROOT, "node_modules/vscode-oniguruma/release/onig.wasm")));
  const [{ path, scopeName }] = JSON.parse(readFileSync(join(here, "package.json"), "utf8")).contributes.grammars;
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => JSON.parse(readFileSync(join(here, path), "utf8")),
  });
  const line = "s.t. größe{i in 1..2}: sum{j in S} x['a#'].lb >= 1e3; # why";
  const { tokens } = (await registry.loadGrammar(scopeName)).tokenizeLine(line, textmate.INITIAL);
  const scopes = tokens.map(({ startIndex, endIndex, scopes }) => [
    line.slice(startIndex, endIndex),
    scopes.at(-1).split(".")[0],
  ]);
  expect(Object.fromEntries(scopes)).toMatchObject({
    "s.t.": "storage",
    größe: "entity",
    1: "constant",
    "..": "keyword",
    sum: "keyword",
    "a#": "string",
    "1e3": "constant",
    "# why": "comment",
  });
});
