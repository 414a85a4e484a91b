// Writes one declaration file for each entry to dist/, from what `tsc -b` emitted.
// With --check it fails where the reports in api/ are out of date; with --update it rewrites them.
import { copyFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";

const root = fileURLToPath(new URL("..", import.meta.url));
const update = process.argv.includes("--update");
const report = update || process.argv.includes("--check");

function extract(entry, reportFileName, rollUp) {
  const path = join(root, "api-extractor.json");
  const settings = ExtractorConfig.loadFile(path);
  const config = ExtractorConfig.prepare({
    configObject: {
      ...settings,
      mainEntryPointFilePath: join(root, "build", entry),
      apiReport: { ...settings.apiReport, enabled: report, reportFileName },
      dtsRollup: { ...settings.dtsRollup, enabled: rollUp },
    },
    configObjectFullPath: path,
    packageJsonFullPath: join(root, "package.json"),
  });
  const { succeeded, apiReportChanged } = Extractor.invoke(config, { localBuild: update });
  if (apiReportChanged && !update) console.error("The public API has changed. If that is meant, run: npm run api");
  if (!succeeded) process.exitCode = 1;
}

mkdirSync(join(root, "dist"), { recursive: true });
extract("index.d.ts", "sppa", true);
if (report) extract("node.d.ts", "sppa-node", false);
// A roll-up of its own would give sppa/node a second Model type. As emitted, it imports the first.
copyFileSync(join(root, "build/node.d.ts"), join(root, "dist/node.d.ts"));
