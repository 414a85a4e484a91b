// Installs the package in empty folders, from a tarball and from the last commit, and uses it as a user would.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const tsc = join(root, "node_modules/.bin/tsc");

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

function run(cwd, command, ...args) {
  return execFileSync(command, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] }).trim();
}

function tryOut(folder, source) {
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }\n');
  writeFileSync(join(folder, "room.sppa-model"), MODEL);
  writeFileSync(join(folder, "program.ts"), PROGRAM);
  run(folder, "npm", "install", "--no-audit", "--no-fund", source);
  for (const backend of ["highs", "glpk", "jslp"]) {
    const answer = run(folder, "npx", "--no", "sppa", "solve", "room.sppa-model", "--backend", backend, "--json");
    assert.equal(JSON.parse(answer).objective, 10);
  }
  for (const [module, resolution] of [
    ["nodenext", "nodenext"],
    ["esnext", "bundler"],
  ]) {
    const flags = ["--strict", "--skipLibCheck", "false", "--target", "es2022", "--outDir", resolution];
    run(folder, tsc, ...flags, "--module", module, "--moduleResolution", resolution, "program.ts");
    assert.equal(run(folder, process.execPath, join(resolution, "program.js")), "2 10 4");
  }
  console.log(`installed and solved: ${source}`);
}

const scratch = mkdtempSync(join(tmpdir(), "sppa-install-"));
try {
  const tarball = run(root, "npm", "pack", "--silent", "--pack-destination", scratch).split("\n").at(-1);
  tryOut(join(scratch, "from-tarball"), join(scratch, tarball));
  tryOut(join(scratch, "from-git"), `git+${pathToFileURL(root).href.replace(/\/$/, "")}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
