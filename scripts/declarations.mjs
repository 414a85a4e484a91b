// Writes the declarations of each entry to dist/, from what `tsc -b` emitted.
// With --check it fails where the reports in api/ are out of date; with --update it rewrites them.
// Either fails on a public member without a doc comment, and on a type in a signature that cannot be imported.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";

const root = fileURLToPath(new URL("..", import.meta.url));
const update = process.argv.includes("--update");
const reporting = update || process.argv.includes("--check");

const SIDE_ENTRIES = ["node", "pool"];
const ALL_ENTRIES = [
  'export * from "../dist/index.js";',
  ...SIDE_ENTRIES.map((entry) => `export * as ${entry} from "../dist/${entry}.js";`),
].join("\n");

/**
 * `outputs` turns on parts of api-extractor.json.
 * `isWholeApi` says that the entry exports all that users can import, and mentions nothing internal.
 */
function extract(entry, outputs, { isWholeApi }) {
  const path = join(root, "api-extractor.json");
  const configObject = { ...ExtractorConfig.loadFile(path), mainEntryPointFilePath: join(root, entry) };
  for (const [part, settings] of Object.entries(outputs))
    Object.assign(configObject[part], settings, { enabled: true });
  if (!isWholeApi) configObject.messages.extractorMessageReporting["ae-forgotten-export"].logLevel = "none";
  const config = ExtractorConfig.prepare({
    configObject,
    configObjectFullPath: path,
    packageJsonFullPath: join(root, "package.json"),
  });
  const { succeeded, apiReportChanged } = Extractor.invoke(config, {
    localBuild: update,
    messageCallback(message) {
      if (message.messageId === "console-preamble") message.handled = true;
    },
  });
  if (apiReportChanged && !update) console.error("The public API has changed. If that is meant, run: npm run api");
  if (!succeeded) process.exitCode = 1;
}

mkdirSync(join(root, "dist"), { recursive: true });
// The first pass trims the internal members, and the second drops the types that only those members named.
const trimmed = "build/trimmed.d.ts";
extract("build/index.d.ts", { dtsRollup: { publicTrimmedFilePath: join(root, trimmed) } }, { isWholeApi: false });
extract(trimmed, { dtsRollup: {} }, { isWholeApi: true });
// A roll-up of its own would give sppa/node a second Model type. As emitted, it imports the first.
for (const entry of SIDE_ENTRIES) copyFileSync(join(root, `build/${entry}.d.ts`), join(root, `dist/${entry}.d.ts`));

// The reports are made from what is shipped, so they hold nothing that was trimmed.
if (reporting) {
  extract("dist/index.d.ts", { apiReport: { reportFileName: "sppa" } }, { isWholeApi: true });
  for (const entry of SIDE_ENTRIES)
    extract(`dist/${entry}.d.ts`, { apiReport: { reportFileName: `sppa-${entry}` } }, { isWholeApi: false });
  // Their signatures may name the types of any entry, so they are checked with all together.
  writeFileSync(join(root, "build/all-entries.d.ts"), ALL_ENTRIES);
  extract("build/all-entries.d.ts", {}, { isWholeApi: true });
}

// CommonJS cannot import the types of an ES module, but the reverse works. Two copies would give two Model types.
for (const entry of ["index", ...SIDE_ENTRIES]) {
  const path = join(root, "dist", entry);
  writeFileSync(`${path}.d.cts`, readFileSync(`${path}.d.ts`, "utf8").replaceAll('"./index.js"', '"./index.cjs"'));
  writeFileSync(`${path}.d.ts`, `export * from "./${entry}.cjs";\n`);
}
