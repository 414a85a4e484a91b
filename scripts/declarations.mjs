// Writes one declaration file for each entry to dist/, from what `tsc -b` emitted.
// With --check it fails where the reports in api/ are out of date; with --update it rewrites them.
import { copyFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";

const root = fileURLToPath(new URL("..", import.meta.url));
const update = process.argv.includes("--update");
const reporting = update || process.argv.includes("--check");

/** `outputs` turns on parts of api-extractor.json. */
function extract(entry, outputs) {
  const path = join(root, "api-extractor.json");
  const configObject = { ...ExtractorConfig.loadFile(path), mainEntryPointFilePath: join(root, entry) };
  for (const [part, settings] of Object.entries(outputs))
    Object.assign(configObject[part], settings, { enabled: true });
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
extract("build/index.d.ts", { dtsRollup: {} });
// A roll-up of its own would give sppa/node a second Model type. As emitted, it imports the first.
copyFileSync(join(root, "build/node.d.ts"), join(root, "dist/node.d.ts"));

// The reports are made from what is shipped, so they hold the base classes that users reach, and nothing trimmed.
if (reporting) {
  extract("dist/index.d.ts", { apiReport: { reportFileName: "sppa", includeForgottenExports: true } });
  extract("dist/node.d.ts", { apiReport: { reportFileName: "sppa-node" } });
}
