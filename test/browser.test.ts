// Uses the packed package in examples/vite-app, in Chromium.
import { execFileSync, execSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import type { Browser } from "playwright-core";
import { createServer } from "vite";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { launchChromium, type Site, serveFolder, withoutChromium } from "./testing/chromium.js";
import { MARKET_SPLIT } from "./testing/market-split.js";
import { expectNear } from "./testing/near.js";
import { ROOT, runNode } from "./testing/workbench.js";

const MODELS: [text: string, optimum: number][] = [
  // The vertex (8/5, 6/5).
  ["var x >= 0; var y >= 0; maximize f: x + y; s.t. a: x + 2 * y <= 4; s.t. b: 3 * x + y <= 6;", 2.8],
  // (4, 0), where the relaxation has 21 at (3, 1.5).
  [
    `var x integer >= 0; var y integer >= 0; maximize f: 5 * x + 4 * y;
     s.t. a: 6 * x + 4 * y <= 24; s.t. b: x + 2 * y <= 6;`,
    20,
  ],
  // n + 10 / n is least at n = 3.
  ["var n integer >= 1, <= 9; var y >= 0, <= 10; minimize f: n + y; s.t. area: n * y >= 10;", 19 / 3],
];

/** Each library is known by text that only it holds, since a bundler names files as it likes. */
const MARKS = { highs: "\0asm", glpk: "wasmBinary:" };

let home = "";
let app = "";
let browser: Browser;

/** Outside the repository, so that the app finds only what the package declares. */
function installPacked() {
  const source = join(home, "source");
  execFileSync(process.execPath, [join(ROOT, "scripts/bundle.mjs"), join(source, "dist")]);
  const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  writeFileSync(join(source, "package.json"), JSON.stringify(manifest));
  // On Windows, only a shell can start npm, and some builds of tar take a drive letter for a host.
  const tarball = execSync("npm pack --ignore-scripts --silent", { cwd: source, encoding: "utf8" });
  cpSync(join(ROOT, "examples/vite-app"), app, { recursive: true });
  const installed = join(app, "node_modules/sppa");
  mkdirSync(installed, { recursive: true });
  execFileSync("tar", ["-xzf", tarball.trim(), "-C", "../app/node_modules/sppa", "--strip-components=1"], {
    cwd: source,
  });
  const needed = new Set(Object.keys(manifest.dependencies));
  for (const name of needed) {
    const folder = join(ROOT, "node_modules", name);
    cpSync(folder, join(app, "node_modules", name), { recursive: true });
    const { dependencies = {} } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    for (const other of Object.keys(dependencies)) {
      if (!existsSync(join(folder, "node_modules", other))) needed.add(other);
    }
  }
}

async function devServer(root = app): Promise<Site> {
  const server = await createServer({ root, logLevel: "error", server: { host: "127.0.0.1", port: 0 } });
  await server.listen();
  return { url: server.resolvedUrls.local[0], close: () => server.close() };
}

/** By Vite's own command, since in this process NODE_ENV says "test". */
async function built(flags: string[], path: string, root = app): Promise<Site> {
  const vite = join(ROOT, "node_modules/vite/bin/vite.js");
  const { code, stderr } = await runNode([vite, "build", ...flags], root, { NODE_ENV: "production" }).exit;
  expect(code, stderr).toBe(0);
  const importers = Array.from(stderr.matchAll(/externalized.*imported by "(.*?)"/g), ([, file]) => file);
  expect(importers.filter((file) => !file.includes("/node_modules/highs/"))).toEqual([]);
  return serveFolder(join(root, "dist"), path);
}

const POOL_PAGE = `import { Model } from "sppa"; import { Pool } from "sppa/pool";
  async function main() {
    const pool = new Pool({ workers: 2, plugins: ["bowl.js"] });
    const m = new Model(); m.maximize(m.var("x", { upper: 7.5, integer: true }));
    const stop = new AbortController();
    const onProgress = ({ incumbent }) => incumbent && stop.abort();
    const results = await Promise.all([
      pool.solve(m),
      pool.solve("function bowl(a); var x >= 0, <= 5; minimize f: bowl(x);"),
      pool.solve(${JSON.stringify(MODELS[2][0])}, { threads: 2 }),
      pool.solve(${JSON.stringify(MARKET_SPLIT)}, { signal: stop.signal, onProgress }),
    ]);
    const words = results.map((result, at) => (at < 3 ? result.objective.toFixed(2) : result.status) + result.warnings.map((one) => one.message));
    for await (const row of pool.sweep("param p; var x <= p; maximize f: x;", [{ p: 2 }, { p: 3 }])) words.push(row.objective);
    return words.join(" ");
  }
  main().catch(String).then((text) => { document.querySelector("output").value = text; });`;

/** A second app, below the first so that it finds the same packages. */
function poolApp(): string {
  const root = mkdtempSync(join(app, "pool-"));
  mkdirSync(join(root, "public"));
  writeFileSync(join(root, "public/bowl.js"), "export const functions = { bowl: (a) => (a - 2) ** 2 + 1 };");
  writeFileSync(join(root, "index.html"), '<script type="module" src="./main.js"></script><output></output>');
  writeFileSync(join(root, "main.js"), POOL_PAGE);
  return root;
}

async function builtByEsbuild(root: string): Promise<Site> {
  const entryPoints = { main: "main.js", "sppa-worker": "sppa/worker" };
  const settings = { bundle: true, splitting: true, format: "esm", outdir: "public", logLevel: "error" } as const;
  await build({ ...settings, absWorkingDir: root, entryPoints, external: ["node:*"] });
  cpSync(join(root, "index.html"), join(root, "public/index.html"));
  cpSync(join(app, "node_modules/highs/build/highs.wasm"), join(root, "public/highs.wasm"));
  return serveFolder(join(root, "public"));
}

describe.skipIf(withoutChromium)(`the Vite app${withoutChromium ? ` (${withoutChromium})` : ""}`, () => {
  beforeAll(async () => {
    home = realpathSync(mkdtempSync(join(tmpdir(), "sppa-browser-")));
    app = join(home, "app");
    installPacked();
    browser = await launchChromium();
  });
  afterAll(async () => {
    await browser?.close();
    rmSync(home, { recursive: true, force: true });
  });

  test.each([
    ["Vite's dev server", devServer],
    ["a build by Vite", (root) => built([], "/", root)],
    ["a build by esbuild", builtByEsbuild],
  ])("a pool works from %s", async (_, start) => {
    const site = await start(poolApp());
    onTestFinished(() => site.close());
    const page = await browser.newPage();
    await page.goto(site.url);
    expect(await page.locator("output:not(:empty)").innerText({ timeout: 60_000 })).toBe("7.00 1.00 6.33 feasible 2 3");
    await page.close();
  });

  describe.each([
    ["from the dev server", () => devServer()],
    ["built", () => built([], "/")],
    ["built with a relative base", () => built(["--base", "./"], "/some/folder/")],
  ])("%s", (_, start) => {
    let site: Site;
    beforeAll(async () => {
      site = await start();
    });
    afterAll(() => site?.close());

    test.each([
      ["the main thread", false],
      ["a worker", true],
    ])("solves in %s, and fetches a backend only when it is chosen", async (_, inWorker) => {
      const page = await browser.newPage();
      const faults: string[] = [];
      const urls = new Set<string>();
      page.on("pageerror", (error) => faults.push(error.message));
      page.context().on("request", (request) => urls.add(request.url()));
      const fetched = new Set<string>();
      const librariesFetched = async () => {
        for (const url of urls) {
          urls.delete(url);
          if (url.startsWith("blob:")) continue;
          expect(url.slice(0, site.url.length)).toBe(site.url);
          const body = await (await fetch(url)).text();
          for (const [name, mark] of Object.entries(MARKS)) if (body.includes(mark)) fetched.add(name);
        }
        return [...fetched];
      };

      await page.goto(site.url);
      await page.getByLabel("in a worker").setChecked(inWorker);
      for (const [backend, libraries] of [
        ["jslp", []],
        ["highs", ["highs"]],
        ["glpk", ["highs", "glpk"]],
      ] as const) {
        await page.getByLabel("Backend").selectOption(backend);
        for (const [text, optimum] of MODELS) {
          await page.getByLabel("Model").fill(text);
          await page.getByRole("button").dispatchEvent("click");
          const answer = await page.locator("output:not(:empty)").innerText();
          expect(answer, backend).toMatch(/^optimal: /);
          expectNear(Number(answer.split(" ")[1]), optimum, 1e-4, `the objective on ${backend}`);
        }
        expect(await librariesFetched(), `after ${backend}`).toEqual(libraries);
      }
      expect(page.workers().some((worker) => worker.url().includes("/worker"))).toBe(inWorker);
      expect(faults).toEqual([]);
      await page.close();
    });
  });
});
