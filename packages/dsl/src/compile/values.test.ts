import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { valueOfText } from "../testing/helpers.js";

const DECLARATIONS = `
  set A := {1, 2, 3, 4};
  set P := {(1, 'a'), (2, 'b'), (1, 'c'), (3, 'a')};
  set R{k in 0..3} dimen 2 := if k = 0 then P else R[k-1] union {(k + 10, 'z')};
  param choose{n in 0..30, k in 0..n} := if k = 0 or k = n then 1 else choose[n-1,k-1] + choose[n-1,k];
  param total{n in 0..6} := 1 + sum{k in 0..n-1} total[n-1-k] * (k + 1);`;

const CASES = [
  ["-2^2 + 2^3^2 + 2**-1 - 12/2/2", 505.5],
  ["-7 mod 3 + 10 * (7 mod -3) + 100 * (-7 div 2) + 1000 * (5 mod 0)", 4682],
  ["(3 less 5) + (9 less 5 less 1)", 3],
  ["sum{i in A} i * 2 + 1", 21],
  ["prod{i in A} i - max{i in A} -i + min(3, 1, 2)", 26],
  ["round(2.5) + round(-2.5) + round(1.256, 2) + trunc(-1.99) + trunc(1299, -2)", 1201.26],
  ["if 1 > 2 then 5", 0],
  ["if 1 < 2 then 5 else 6 + 1", 5],
  ["card(1..10 by 3) + card(5..1 by -2) + card(2..1)", 7],
  ["card(A union 3..6 inter 5..9) + 10 * card(A symdiff {4, 5}) + 100 * card(A diff {1})", 346],
  ["card(A cross P) + card({i in A, j in A: i < j})", 22],
  ["sum{i in A, (i, s) in P} i + 10 * sum{(i, 'a') in P} i", 47],
  ["card(setof{(i, s) in P} s) + card(R[3])", 10],
  ["if (1, 'c') in P and 5 not in A and {1, 2} within A and not A within {1} then 1", 1],
  ["if forall{i in A} exists{j in A} i + j = 5 then 1", 1],
  ["if 'a' < 'b' && !('7' = 'a') || 0 then 1", 1],
  ["length('it''s' & 1/4 & 1e-7) + substr('a123', 2, 2)", 25],
  ["if 1e-7 & '' = '1e-07' and 0.1 + 0.2 & '' = '0.3' then 1", 1],
  ["choose[30,15] + total[6]", 155_117_520 + 233],
  ["atan(1, 1) * 4 - atan(1) * 4 + log10(1000) + sqrt(16)", 7],
  ["str2time('1 Feb 2001 03:04 +0100', '%d %b %Y %H:%M %z')", 980_993_040],
  ["if time2str(1104537600, '%a %F %j %G-%V %U') = 'Sat 2005-01-01 001 2004-53 00' then 1", 1],
] as const;

test.each(CASES)("%s", (expression, value) => {
  expect(valueOfText(expression, DECLARATIONS)).toBeCloseTo(value, 9);
});

test("glpsol gives the same values", (context) => {
  if (spawnSync("glpsol", ["--version"]).error) context.skip("glpsol is not installed");
  const folder = mkdtempSync(join(tmpdir(), "sppa-"));
  try {
    const prints = CASES.map(([expression]) => `printf "%.15g\\n", ${expression};`);
    writeFileSync(join(folder, "m.mod"), [DECLARATIONS, ...prints, "end;\n"].join("\n"));
    const { stdout } = spawnSync("glpsol", ["-m", "m.mod", "-y", "out.txt"], { cwd: folder, encoding: "utf8" });
    const values = readFileSync(join(folder, "out.txt"), "utf8").trim().split("\n").map(Number);
    expect(values, stdout).toEqual(CASES.map(([, value]) => expect.closeTo(value, 9)));
  } finally {
    rmSync(folder, { recursive: true });
  }
});

test("a recursive parameter may be as deep as its domain", () => {
  expect(valueOfText("f[50000]", "param f{i in 0..50000} := if i = 0 then 0 else f[i-1] + i;")).toBe(25_000 * 50_001);
});

test("a huge range or domain costs nothing until it is listed", () => {
  expect(valueOfText("if 5e11 in S then p[7, 9]", "set S := 1..1e12; param p{1..1e6, 1..1e6} default 3;")).toBe(3);
});
