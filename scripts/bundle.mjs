// Builds the JavaScript of the package from the TypeScript sources: node scripts/bundle.mjs [FOLDER]
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const outdir = resolve(process.argv[2] ?? join(root, "dist"));
const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

// What users install stays outside; every other library is bundled, which starts faster.
const shared = {
  absWorkingDir: root,
  outdir,
  bundle: true,
  format: "esm",
  target: "es2023",
  platform: "neutral",
  mainFields: ["module", "main"],
  external: ["node:*", ...Object.keys(manifest.dependencies)],
  metafile: true,
  write: false,
  logLevel: "warning",
};

const library = {
  ...shared,
  entryPoints: { index: "src/index.ts", node: "src/node.ts" },
  splitting: true,
  chunkNames: "chunks/[name]-[hash]",
};

// The command only starts the worker, and then loads what its own thread needs.
const command = { ...shared, entryPoints: { cli: "packages/cli/src/bin.ts" } };

// Each thread starts soonest from one small CommonJS file.
const threads = {
  ...shared,
  entryPoints: {
    main: "packages/cli/src/main.ts",
    worker: "packages/cli/src/worker.ts",
    child: "packages/cli/src/child.ts",
  },
  outExtension: { ".js": ".cjs" },
  format: "cjs",
  platform: "node",
  minify: true,
  alias: { "csv-parse/browser/esm/sync": "csv-parse/sync" },
  define: { SPPA_VERSION: JSON.stringify(manifest.version), "import.meta": "{}" },
};

const schema = { ...shared, entryPoints: ["packages/cli/src/config-schema.ts"] };

function licenceNotices(builds) {
  const inputs = builds.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = new Set(inputs.flatMap((path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
  const notices = [...folders].sort().map((folder) => {
    const read = (file) => readFileSync(resolve(root, folder, file), "utf8");
    const { name, version } = JSON.parse(read("package.json"));
    const licence = readdirSync(resolve(root, folder)).find((file) => /^licen[cs]e/i.test(file));
    return `${name} ${version}\n\n${read(licence).trim()}\n`;
  });
  return ["The files in this folder include the following libraries.\n", ...notices].join(`\n${"-".repeat(80)}\n`);
}

// esbuild has already printed why it failed.
const [schemaBuild, ...builds] = await Promise.all([schema, library, command, threads].map(build)).catch(() =>
  process.exit(1),
);
const { CONFIG_SCHEMA } = await import(`data:text/javascript,${encodeURIComponent(schemaBuild.outputFiles[0].text)}`);

const chunks = join(outdir, "chunks");
if (existsSync(join(outdir, "cli.js"))) rmSync(chunks, { recursive: true, force: true });
mkdirSync(chunks, { recursive: true });
for (const { path, contents } of builds.flatMap(({ outputFiles }) => outputFiles)) writeFileSync(path, contents);
chmodSync(join(outdir, "cli.js"), 0o755);
writeFileSync(join(outdir, "config.schema.json"), `${JSON.stringify(CONFIG_SCHEMA, null, 2)}\n`);
writeFileSync(join(outdir, "THIRD-PARTY-NOTICES.txt"), licenceNotices(builds));
