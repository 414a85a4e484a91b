// Packs the VS Code extension as sppa.vsix: node scripts/vsix.mjs [FOLDER]
// With a folder, it only builds the extension there.
import { execSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { licenceNotices } from "./licence-notices.mjs";

/** It is large, and so is fetched only here. Its next major version needs Node 22. */
const PACKER = "@vscode/vsce@3.9.2";
const root = fileURLToPath(new URL("..", import.meta.url));
const folder = resolve(process.argv[2] ?? join(root, "build/vscode"));
const manifestIn = (place) => JSON.parse(readFileSync(join(place, "package.json"), "utf8"));

mkdirSync(folder, { recursive: true });
cpSync(join(root, "packages/editor/vscode"), folder, { recursive: true });
cpSync(join(root, "LICENSE"), join(folder, "LICENSE.txt"));
const manifest = { ...manifestIn(folder), version: manifestIn(root).version };
writeFileSync(join(folder, "package.json"), JSON.stringify(manifest, null, 2));
const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: {
    extension: "packages/editor/src/extension/extension.ts",
    server: "packages/editor/src/extension/server-main.ts",
  },
  outdir: folder,
  bundle: true,
  minify: true,
  platform: "node",
  format: "cjs",
  mainFields: ["module", "main"],
  external: ["vscode"],
  metafile: true,
});
const inputs = Object.keys(metafile.inputs).map((path) => resolve(root, path));
writeFileSync(join(folder, "THIRD-PARTY-NOTICES.txt"), licenceNotices(inputs));
if (process.argv[2] === undefined)
  execSync(`npx --yes ${PACKER} package --no-dependencies --allow-missing-repository --out ../../sppa.vsix`, {
    cwd: folder,
    stdio: "inherit",
  });
