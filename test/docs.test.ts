// Runs every model and program in the README, the docs and examples/.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { runScript } from "sppa";
import { describe, expect, test } from "vitest";
import { expectNear } from "./testing/near.js";
import { ROOT, runNode, workbench } from "./testing/workbench.js";

const bench = workbench();
const read = (file: string) => readFileSync(join(ROOT, file), "utf8");
const filesIn = (folder: string, ending: string) =>
  readdirSync(join(ROOT, folder))
    .filter((name) => name.endsWith(ending))
    .map((name) => `${folder}/${name}`);

const manifestOf = (name: string) => JSON.parse(read(`packages/${name}/package.json`));
const pages = ["README.md", ...filesIn("docs", ".md")];

function samples(language: string, ending: string) {
  const fence = new RegExp(`^( *)\`\`\`${language}\\r?\\n([^]*?)^\\1\`\`\``, "gm");
  const blocks = pages.flatMap((page) =>
    Array.from(read(page).matchAll(fence), ({ 2: code, index, input }) => [
      `${page}:${input.slice(0, index).split("\n").length}`,
      code,
    ]),
  );
  return [...blocks, ...filesIn("examples", ending).map((file) => [file, read(file)])];
}

describe("models", () => {
  test.each(samples("sppa", ".sppa-model"))("%s solves", async (file, text) => {
    const stated = text.match(/#\s*objective:\s*([-+]?[\d.]+(?:e[-+]?\d+)?)/i)?.[1];
    const target = Number(stated);
    const enough = new AbortController();
    const result = await runScript(text, {
      file,
      timeLimit: 60,
      signal: enough.signal,
      // A second is enough for most proofs; after it, the stated objective ends the search.
      onProgress({ objective, seconds }) {
        if (objective === null || seconds < 1) return;
        if (!stated || Math.abs(objective - target) <= 2e-4 * Math.max(1, Math.abs(target))) enough.abort();
      },
    });
    expect(["optimal", "feasible"], result.message).toContain(result.status);
    expect(result.errors).toBeUndefined();
    if (stated) expectNear(result.objective, target, 2e-4);
  });
});

describe("programs", () => {
  const programs = samples("ts", ".ts");

  test.each(programs)("%s runs", async (_, code) => {
    const folder = bench.folder({ "program.js": transformSync(code, { loader: "ts", target: "node20" }).code });
    cpSync(join(ROOT, "examples"), join(folder, "examples"), { recursive: true });
    const { code: status, stdout, stderr } = await runNode(["program.js"], folder).exit;
    expect(status, stderr).toBe(0);
    let rest = stdout.split("\n").map((line) => line.trim());
    for (const [, promised] of code.matchAll(/\/\/ => (.*\S)/g)) {
      expect(rest).toContain(promised);
      rest = rest.slice(rest.indexOf(promised) + 1);
    }
  });

  test("all pass a strict type check", async () => {
    const paths = {
      sppa: [join(ROOT, "src/index.ts")],
      "sppa/node": [join(ROOT, "src/node.ts")],
      "sppa/pool": [join(ROOT, "src/pool.ts")],
      "@sppa/driver": [join(ROOT, "packages/sppa/src/index.ts")],
      "@sppa/core/portable": [join(ROOT, "packages/core", manifestOf("core").exports["./portable"].default)],
      "@sppa/*": [join(ROOT, "packages/*/src/index.ts")],
    };
    const compilerOptions = {
      strict: true,
      noEmit: true,
      skipLibCheck: true,
      module: "preserve",
      target: "es2023",
      types: ["node"],
      paths,
    };
    const files = Object.fromEntries(programs.map(([place, code]) => [`${place.replace(/\W/g, "-")}.ts`, code]));
    const folder = bench.folder({ ...files, "tsconfig.json": JSON.stringify({ compilerOptions }) });
    expect(await runNode([join(ROOT, "node_modules/typescript/bin/tsc")], folder).exit).toMatchObject({
      code: 0,
      stdout: "",
    });
  });
});

test("the README lists every page of the docs", () => {
  expect(pages.slice(1).filter((page) => !read("README.md").includes(`(${page})`))).toEqual([]);
});
