// What the benchmarks of pools and sweeps share.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Five plants and eight towns. */
export const SMALL_LP = `
  param supply{1..5} default 100; param growth default 1; param fuel default 1;
  var ship{1..5, 1..8} >= 0;
  minimize cost: sum{p in 1..5, t in 1..8} (1 + fuel * ((7 * p + 13 * t) mod 11)) * ship[p, t];
  s.t. stock{p in 1..5}: sum{t in 1..8} ship[p, t] <= supply[p];
  s.t. orders{t in 1..8}: sum{p in 1..5} ship[p, t] >= growth * (40 + t);`;

/** Equations in binaries, missed by as little as can be. Six rows of fifty take hours. */
export const marketSplit = (rows, columns) => `
  param shift default 0;
  param a{1..${rows}, 1..${columns}} := floor(Uniform(0, 100));
  var x{1..${columns}} binary; var over{1..${rows}} >= 0; var under{1..${rows}} >= 0;
  minimize miss: sum{i in 1..${rows}} (over[i] + under[i]);
  s.t. split{i in 1..${rows}}:
    sum{j in 1..${columns}} a[i, j] * x[j] + over[i] - under[i] = floor(sum{j in 1..${columns}} a[i, j] / 2) + shift;`;

export const lpScenario = (k) => ({ growth: (800 + ((37 * k) % 700)) / 1000, fuel: (50 + ((11 * k) % 150)) / 100 });

export function lpScenarios(count) {
  const lines = Array.from({ length: count }, (_, k) => `s${k},${Object.values(lpScenario(k))}\n`);
  return `scenario,growth,fuel\n${lines.join("")}`;
}

/** A folder that lasts as long as this process, and the command in it. */
export function workplace(build, files) {
  const folder = mkdtempSync(join(tmpdir(), "sppa-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const start = (...args) => {
    const startedAt = performance.now();
    const child = spawn(process.execPath, [join(build, "cli.js"), ...args], { cwd: folder, stdio: "ignore" });
    const seconds = once(child, "exit").then(() => (performance.now() - startedAt) / 1000);
    return { child, seconds };
  };
  return { folder, start, timed: (...args) => start(...args).seconds };
}

export function verdict(text, passes) {
  console.log(`${text}: ${passes ? "passes" : "FAILS"}`);
  if (!passes) process.exitCode = 1;
}
