// Installs the package in empty folders, from a tarball and from the last commit, and uses it as a user would.
import assert from "node:assert/strict";
import { execFileSync, execSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const tsc = join(root, "node_modules/typescript/bin/tsc");

const MODEL = "var x integer >= 0; var y >= 0; maximize gain: 3 * x + y; subject to room: 2 * x + y <= 7;\n";
const PROGRAM = `import { Model, parse, type Result, solve, sum } from "sppa";
import { loadModel } from "sppa/node";

const built = new Model();
const x = built.vars("x", [["a", "b"]], { lower: 1 });
built.minimize(sum(x));
const loaded: Model = await loadModel("room.sppa-model");
const results: Result[] = [await solve(built), await solve(loaded), await solve(parse("var z >= 4; minimize f: z;"))];
console.log(results.map((result) => result.objective).join(" "));

// @ts-expect-error: internal members are not declared
built.view;
// @ts-expect-error: the rule has no return
built.subjectTo("forgotten", [["a"]], (key) => { x.at(key).le(2); });
`;

const JEST_TEST = `const { solve } = require("sppa");
const { loadModel } = require("sppa/node");

test.each(["highs", "jslp"])("solves on %s", async (backend) => {
  expect((await solve(await loadModel("room.sppa-model"), { backend })).objective).toBe(10);
});
`;

const CAPTURED = { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] };

function node(cwd, ...args) {
  return execFileSync(process.execPath, args, { cwd, ...CAPTURED }).trim();
}

/** Through a shell, because on Windows npm is a batch file. */
function npm(cwd, ...args) {
  return execSync(`npm ${args.map((argument) => `"${argument}"`).join(" ")}`, { cwd, ...CAPTURED }).trim();
}

function tryJest(folder) {
  writeFileSync(join(folder, "solve.test.cjs"), JEST_TEST);
  npm(folder, "install", "--no-audit", "--no-fund", "jest@30");
  npm(folder, "exec", "--no", "--", "jest");
}

function tryOut(folder, source) {
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }\n');
  writeFileSync(join(folder, "room.sppa-model"), MODEL);
  writeFileSync(join(folder, "program.ts"), PROGRAM);
  npm(folder, "install", "--no-audit", "--no-fund", source);
  const schema = JSON.parse(readFileSync(join(folder, "node_modules/sppa/dist/config.schema.json"), "utf8"));
  const backends = schema.properties.backend.enum;
  for (const backend of backends) {
    const answer = npm(
      folder,
      "exec",
      "--no",
      "--",
      "sppa",
      "solve",
      "room.sppa-model",
      "--backend",
      backend,
      "--json",
    );
    assert.equal(JSON.parse(answer).objective, 10);
  }
  for (const [module, resolution] of [
    ["nodenext", "nodenext"],
    ["esnext", "bundler"],
  ]) {
    const flags = ["--strict", "--skipLibCheck", "false", "--target", "es2022", "--outDir", resolution];
    node(folder, tsc, ...flags, "--module", module, "--moduleResolution", resolution, "program.ts");
    assert.equal(node(folder, join(resolution, "program.js")), "2 10 4");
  }
  console.log(`installed and solved: ${source}`);
}

const scratch = mkdtempSync(join(tmpdir(), "sppa-install-"));
try {
  const tarball = npm(root, "pack", "--silent", "--pack-destination", scratch).split("\n").at(-1);
  tryOut(join(scratch, "from-tarball"), join(scratch, tarball));
  tryJest(join(scratch, "from-tarball"));
  tryOut(join(scratch, "from-git"), `git+${pathToFileURL(root).href.replace(/\/$/, "")}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
