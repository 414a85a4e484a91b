// Uses the built package as a program for Node does: through a bundler, and through `require`.
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { BACKEND_NAMES } from "@sppa/core";
import { build } from "esbuild";
import { describe, expect, onTestFinished, test } from "vitest";
import { ROOT, runNode, workbench } from "./testing/workbench.js";

const { built, folder } = workbench();
const { dependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

// With the 7 of the JSON file, whose reader is loaded late, the optimum is 10 at (3, 1).
const FILES = {
  m: "param cap; var x integer >= 0; var y >= 0; maximize gain: 3 * x + y; s.t. room: 2 * x + y <= cap;",
  "d.json": '{ "cap": 7 }',
};
const SOLVE = `(async () => {
  const model = await loadModel("m", ["d.json"]);
  if (!(model instanceof Model)) throw new Error("the two entries have two Model classes");
  for (const backend of process.argv.slice(2)) {
    console.log(await solve(model, { backend }).then((result) => result.objective, (error) => error.message));
  }
})();`;
const IMPORTING = `import { Model, solve } from "sppa"; import { loadModel } from "sppa/node"; ${SOLVE}`;
const REQUIRING = `const { Model, solve } = require("sppa"); const { loadModel } = require("sppa/node"); ${SOLVE}`;
const ALL_SOLVED = BACKEND_NAMES.map(() => "10");

async function linesOf(args: string[], cwd: string) {
  const { code, stdout, stderr } = await runNode(args, cwd, { NODE_PATH: "" }).exit;
  expect(code, stderr).toBe(0);
  return stdout.trim().split("\n");
}

describe.each([
  ["esm", "bundle.mjs", IMPORTING],
  ["cjs", "bundle.cjs", REQUIRING],
] as const)("an esbuild bundle for Node in the format %s", (format, file, program) => {
  async function bundled() {
    const here = folder({ ...FILES, "program.js": program });
    const settings = { absWorkingDir: here, entryPoints: ["program.js"], outfile: file, format };
    const { metafile } = await build({ ...settings, bundle: true, platform: "node", metafile: true });
    return { here, inputs: Object.keys(metafile.inputs) };
  }

  test("holds no glpk.js, and solves on each installed backend", async () => {
    const { here, inputs } = await bundled();
    expect(inputs.filter((path) => path.includes("node_modules/glpk.js"))).toEqual([]);
    expect(await linesOf([file, ...BACKEND_NAMES], here)).toEqual(ALL_SOLVED);
  });

  test("says what to install where it is moved to, and then solves", async () => {
    const away = mkdtempSync(join(tmpdir(), "sppa-bundle-"));
    onTestFinished(() => rmSync(away, { recursive: true }));
    cpSync((await bundled()).here, away, { recursive: true });
    expect(await linesOf([file, "highs", "glpk", "jslp"], away)).toEqual([
      expect.stringContaining(`npm install highs@${dependencies.highs}`),
      expect.stringContaining(`npm install glpk.js@${dependencies["glpk.js"]}`),
      "10",
    ]);
    cpSync(join(ROOT, "node_modules/highs"), join(away, "node_modules/highs"), { recursive: true });
    expect(await linesOf([file, "highs"], away)).toEqual(["10"]);
  });
});

describe.each(["index.js", "node.js", "worker.mjs"])("at start-up, %s", (entry) => {
  function textOf(paths: Iterable<string>) {
    return [...paths].map((path) => readFileSync(path, "utf8")).join("");
  }

  /** The entry with every file that it imports outright, and with those that it imports on demand if asked. */
  async function filesOf(kinds: string[]) {
    const settings = { absWorkingDir: ROOT, entryPoints: [built(entry)], format: "esm", packages: "external" } as const;
    const { metafile } = await build({ ...settings, bundle: true, platform: "node", metafile: true, write: false });
    const files = new Set([relative(ROOT, built(entry)).replaceAll("\\", "/")]);
    for (const file of files) {
      const imports = metafile.inputs[file].imports.filter(({ kind, external }) => !external && kinds.includes(kind));
      for (const { path } of imports) files.add(path);
    }
    return [...files].map((file) => join(ROOT, file));
  }

  // A method's name is kept by the minifier.
  test.each(["callsForRace", "excuseMiss"])("does not load the solver's %s", async (method) => {
    expect(textOf(await filesOf(["import-statement"]))).not.toContain(method);
    if (entry !== "node.js") expect(textOf(await filesOf(["import-statement", "dynamic-import"]))).toContain(method);
  });
});

describe("require", () => {
  test("solves where it cannot load an ES module, as before Node 20.19", async () => {
    const here = folder({ ...FILES, "program.cjs": REQUIRING });
    const args = ["--no-experimental-require-module", "program.cjs", ...BACKEND_NAMES];
    expect(await linesOf(args, here)).toEqual(ALL_SOLVED);
  });

  test("gives the classes that import gives, where it can", async () => {
    const program = 'import("sppa").then(({ Model }) => console.log(Model === require("sppa").Model));';
    expect(await linesOf(["program.cjs"], folder({ "program.cjs": program }))).toEqual(["true"]);
  });

  // Jest compiles each module in this way. `npm run test:install` tries Jest itself.
  test("solves where there is no import() either, as in Jest", async () => {
    const here = folder({ ...FILES, "program.cjs": REQUIRING });
    const withoutImport = `const { createRequire, prototype } = require("node:module");
      prototype._compile = function (source, path) {
        const run = require("node:vm").compileFunction(source, ["module", "exports", "require", "__filename", "__dirname"]);
        run(this, this.exports, createRequire(path), path, require("node:path").dirname(path));
      };`;
    writeFileSync(join(here, "hook.cjs"), withoutImport);
    const args = ["--no-experimental-require-module", "--require", "./hook.cjs", "program.cjs", "highs", "jslp"];
    expect(await linesOf(args, here)).toEqual(["10", "10"]);
  });
});

test.each(["node16", "nodenext"])(
  "CommonJS and ES modules share one set of types under --module %s",
  async (module) => {
    const declarations = readdirSync(join(ROOT, "dist")).filter((name) => /\.d\.c?ts$/.test(name));
    for (const name of declarations) cpSync(join(ROOT, "dist", name), built(name));
    const here = folder({
      "loading.cts": `import type { Model } from "sppa"; import { loadModel } from "sppa/node";
      export const loaded: Promise<Model> = loadModel("m");`,
      "solving.mts": `import { solve } from "sppa"; import { saveModel } from "sppa/node"; import { loaded } from "./loading.cjs";
      await solve(await loaded); await saveModel(await loaded, "m.lp");`,
      "tsconfig.json": JSON.stringify({ compilerOptions: { module, target: "es2022", strict: true, noEmit: true } }),
    });
    const { code, stdout } = await runNode([join(ROOT, "node_modules/typescript/bin/tsc")], here).exit;
    expect({ code, stdout }).toEqual({ code: 0, stdout: "" });
  },
);
