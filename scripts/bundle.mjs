// Builds the JavaScript of the package from the TypeScript sources: node scripts/bundle.mjs [FOLDER]
import { chmodSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { licenceNotices } from "./licence-notices.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
const outdir = resolve(process.argv[2] ?? join(root, "dist"));
const manifestIn = (folder) => JSON.parse(readFileSync(join(root, folder, "package.json"), "utf8"));
const manifest = manifestIn(".");

// What users install stays outside; every other library is bundled, which starts faster.
const shared = {
  absWorkingDir: root,
  outdir,
  bundle: true,
  format: "esm",
  target: "es2023",
  platform: "neutral",
  mainFields: ["module", "main"],
  external: ["node:*", ...Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })],
  define: { SPPA_VERSION: JSON.stringify(manifest.version) },
  metafile: true,
  write: false,
  logLevel: "warning",
};

// The library holds all but the solvers, since a user's bundler may pick a build of another package that it breaks.
const SOLVERS = Object.keys(manifestIn("packages/backends").dependencies).filter(
  (name) => name in manifest.dependencies,
);
const ENTRIES = { index: "src/index.ts", node: "src/node.ts", pool: "src/pool.ts" };

// `imports` in package.json picks among the chunks that are named here, so that a user's bundle sees only those of its platform.
const library = {
  ...shared,
  entryPoints: {
    ...ENTRIES,
    "chunks/node-glpk": "packages/backends/src/adapters/libraries/node-glpk.ts",
    "chunks/browser-glpk": "packages/backends/src/adapters/libraries/browser-glpk.ts",
    "chunks/node-threads": "packages/runtime/src/node/workers/helper-threads.ts",
    "chunks/browser-threads": "packages/runtime/src/browser/no-threads.ts",
    "chunks/node-pool": "packages/runtime/src/node/pool/pool-host.ts",
    "chunks/browser-pool": "packages/runtime/src/browser/pool-host.ts",
    "chunks/sppa-worker": "packages/runtime/src/browser/sppa-worker.ts",
  },
  external: ["node:*", ...Object.keys(manifest.imports), ...SOLVERS],
  splitting: true,
  chunkNames: "chunks/[name]-[hash]",
};

// Under jsdom, Jest would pick this one's ES module for browsers, which it cannot load. It needs no file beside it.
const REQUIRED_SOLVERS = SOLVERS.filter((name) => name !== "javascript-lp-solver");

/** Turns `import("highs")` into a `require`, because Jest in its default mode has no `import()`. */
const requireSolvers = {
  name: "require-solvers",
  setup({ onResolve, onLoad }) {
    const namespace = "required";
    onResolve({ filter: /^[^.]/ }, ({ path, kind }) =>
      kind === "dynamic-import" && REQUIRED_SOLVERS.includes(path) ? { path, namespace } : undefined,
    );
    onLoad({ filter: /./, namespace }, ({ path }) => ({ contents: `module.exports = require("${path}");` }));
  },
};

// For a `require` that cannot load an ES module. The entries are in one file, so that they share their classes.
const commonLibrary = {
  ...shared,
  stdin: {
    contents: Object.entries(ENTRIES)
      .map(([name, path]) => `export * as ${name} from "./${path}";`)
      .join("\n"),
    resolveDir: root,
  },
  outdir: undefined,
  outfile: join(outdir, "library.cjs"),
  format: "cjs",
  platform: "node",
  external: REQUIRED_SOLVERS,
  define: { ...shared.define, "import.meta": "{}" },
  plugins: [requireSolvers],
};

// The command only starts the worker, and then loads what its own thread needs.
const command = { ...shared, entryPoints: { cli: "packages/cli/src/bin.ts" } };

const threadBase = {
  ...shared,
  platform: "node",
  minify: true,
  define: { ...shared.define, "import.meta": "{}" },
};

// A thread that loads nothing on demand starts soonest from one small CommonJS file.
const smallThread = { ...threadBase, outExtension: { ".js": ".cjs" }, format: "cjs" };

const child = { ...smallThread, entryPoints: { child: "packages/runtime/src/node/workers/child.ts" } };

// The worker reads an engine, a backend or a file format only when a job needs it.
const worker = {
  ...threadBase,
  entryPoints: { worker: "packages/runtime/src/node/workers/worker.ts" },
  outExtension: { ".js": ".mjs" },
  format: "esm",
  splitting: true,
  chunkNames: "chunks/worker-[hash]",
};

// The main thread names the formats in its help, and writes none of them.
const mainThread = {
  ...smallThread,
  entryPoints: { main: "packages/cli/src/main.ts" },
  external: [...shared.external, "*-writer.js", "*/workbook-file.js"],
};

// The commands that run for long, each of which is loaded only when it is called.
const services = {
  ...worker,
  entryPoints: { services: "packages/cli/src/services/services.ts" },
  define: shared.define,
  chunkNames: "chunks/service-[hash]",
  // Libraries in CommonJS ask for Node's modules through `require`.
  banner: {
    js: 'import { createRequire as requireFor } from "node:module"; const require = requireFor(import.meta.url);',
  },
};

const schema = { ...shared, entryPoints: ["packages/runtime/src/node/job/config-schema.ts"] };

const targets = [schema, library, commonLibrary, command, child, worker, mainThread, services];
// esbuild has already printed why it failed.
const [schemaBuild, ...builds] = await Promise.all(targets.map(build)).catch(() => process.exit(1));
const { CONFIG_SCHEMA } = await import(`data:text/javascript,${encodeURIComponent(schemaBuild.outputFiles[0].text)}`);

const chunks = join(outdir, "chunks");
if (existsSync(join(outdir, "cli.js"))) rmSync(chunks, { recursive: true, force: true });
mkdirSync(chunks, { recursive: true });
for (const { path, contents } of builds.flatMap(({ outputFiles }) => outputFiles)) writeFileSync(path, contents);
for (const name of Object.keys(ENTRIES)) {
  writeFileSync(join(outdir, `${name}.cjs`), `module.exports = require("./library.cjs").${name};\n`);
}
chmodSync(join(outdir, "cli.js"), 0o755);
writeFileSync(join(outdir, "config.schema.json"), `${JSON.stringify(CONFIG_SCHEMA, null, 2)}\n`);
const inputs = builds.flatMap(({ metafile }) => Object.keys(metafile.inputs)).map((path) => resolve(root, path));
writeFileSync(join(outdir, "THIRD-PARTY-NOTICES.txt"), licenceNotices(inputs));
