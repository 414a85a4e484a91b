// Formats each model of some folders through the language server, and checks that it is settled and means the same.
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { startLanguageServer } from "../scripts/language-client.mjs";
import { verdict } from "./many/setup.mjs";

const SCRIPT_SECONDS = 20;
const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { build: { type: "string", default: `${import.meta.dirname}/../dist` } },
});
const build = resolve(options.build);
const folders = (positionals.length > 0 ? positionals : ["examples"]).map((folder) => resolve(folder));
const [{ exportModel }, { loadModel, runScriptFile }] = await Promise.all(
  ["index.js", "node.js"].map((entry) => import(pathToFileURL(join(build, entry)))),
);

/** The model written out flat; for a script, what it prints; for a faulty one, its errors. */
async function meaningOf(path, text) {
  const { args = [] } = JSON.parse(/^# expect (.*)/.exec(text)?.[1] ?? "{}");
  const data = args.filter((arg) => /\.(csv|xlsx|json|dat)$/.test(arg)).map((name) => join(dirname(path), name));
  const errorsOf = (error) => [
    "errors",
    error.diagnostics.map(({ message }) => message.replace(/line \d+/g, "")).join(),
  ];
  try {
    const model = await loadModel(path, data);
    return ["model", await exportModel(model, "sppa-model")];
  } catch (error) {
    if (!/script/.test(error.message)) return errorsOf(error);
    return runScriptFile(path, data, { timeLimit: SCRIPT_SECONDS }).then(({ output }) => ["output", output], errorsOf);
  }
}

const server = await startLanguageServer([join(build, "cli.js"), "lsp"]);
const counts = { models: 0, reformatted: 0, model: 0, output: 0, errors: 0 };
let faults = 0;
for (const folder of folders) {
  const copy = mkdtempSync(join(tmpdir(), "sppa-bench-"));
  cpSync(folder, copy, { recursive: true });
  process.chdir(copy);
  for (const name of readdirSync(copy, { recursive: true }).filter((file) => /\.(mod|run|sppa-model)$/.test(file))) {
    const text = readFileSync(name, "utf8");
    const opened = await server.open(text);
    const once = await opened.formatted();
    const twice = await (await server.open(once)).formatted();
    const [kind, before] = await meaningOf(name, text);
    rmSync(name);
    writeFileSync(name, once);
    const [, after] = await meaningOf(name, text);
    const found = [
      twice !== once && "changes the second time",
      after !== before && "means something else",
      kind !== "errors" &&
        opened.diagnostics.some(({ severity }) => severity === 1) &&
        "gets an error in the editor alone",
    ].filter(Boolean);
    if (found.length > 0) console.log(`${name}: ${found.join(", ")}`);
    faults += Number(found.length > 0);
    counts.models++;
    counts[kind]++;
    counts.reformatted += Number(once !== text);
  }
  process.chdir(tmpdir());
  rmSync(copy, { recursive: true });
}
await server.close();
const compared = `${counts.model} built, ${counts.output} run as scripts, ${counts.errors} refused`;
verdict(`of ${counts.models} (${compared}): reformatted ${counts.reformatted}, faults ${faults}`, faults === 0);
