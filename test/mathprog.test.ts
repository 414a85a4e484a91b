// What a model prints and writes is compared with what glpsol makes of the same text.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parse, solve } from "sppa";
import { expect, test } from "vitest";

const MODELS = {
  display: `
    set S := {'a', 'b c', 3, '7'}; set T := {(1,'a'), (2,'b')}; set E := {}; set U{i in 1..2} := 2..i;
    param p{S} := 1/3; param z{E}; param n symbolic := "it's"; param given{1..3};
    display S, T, E, U, p, z, n, given, U[2], p['a'], 1e20, 'a b', 1 < 2, (1,'a'), 1..2, {i in S: 0}, T cross {1};
    display{s in S} s;
    for {i in 1..2} { display i; for {(i,t) in T} display t & i; }
    data; param given := 3 30 1 10;`,
  printf: String.raw`
    set V := {0, 0.5, 1.5, -2.5, 2.125, 1/3, 99999.95, 1e-5, -123456.789, 1e9};
    printf{v in V} "%d|%6i|%-9.2f|%+e|%g|%#.3G|%010.3f|% .0f|%s\n", v, v, v, v, v, v, v, v, v;
    printf "%5s|%-5s|%.2s|%s|%d|100%%\t\\\n", 'a', 'b', 'abc', (1 < 2), (1 > 2);`,
  suffixes: String.raw`
    var x{1..2} >= 0, <= 4; var y >= -9, <= 9; var w >= 1, <= 7;
    maximize gain: x[1] + 2 * x[2] - w; minimize other: x[1] + x[2];
    s.t. cap{i in 1..2}: x[i] + y + 1 <= 3 + 2 * i; s.t. tie: y = 1; s.t. band: 1 <= x[1] + x[2] + 2 <= 40;
    display x[1].lb, cap[1].ub;
    solve;
    param unit; set FULL := {i in 1..2: x[i] >= x[i].ub};
    display FULL, gain, other, cap, y, band.lb, band.ub, tie.status, tie.dual, w.dual, w.status;
    printf{i in 1..2} "%g %g %d %g %g %d\n", unit * x[i], x[i].dual, x[i].status, cap[i], cap[i].dual, cap[i].status;
    check gain > 0;
    table out{i in 1..2} OUT "CSV" "out.csv": i, x[i] / 3 ~ third, 'a "' & i ~ text;
    data; param unit := 10;`,
};

const isMissing = spawnSync("glpsol", ["--version"]).error !== undefined;

test.for(Object.entries(MODELS))("%s", async ([, model], { skip, onTestFinished }) => {
  skip(isMissing, "glpsol is not installed");
  const text = `${model}\nend;\n`;
  const cwd = mkdtempSync(join(tmpdir(), "sppa-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  writeFileSync(join(cwd, "m.mod"), text);
  expect(spawnSync("glpsol", ["--math", "m.mod", "-y", "shown.txt"], { cwd }).status).toBe(0);

  const written = new Map<string, string>();
  const result = await solve(
    parse(text, { host: { writeFile: (path, contents) => void written.set(path, contents) } }),
  );
  expect(result.output).toBe(readFileSync(join(cwd, "shown.txt"), "utf8"));
  expect(written.size).toBe(+text.includes("OUT"));
  for (const [path, contents] of written) expect(contents).toBe(readFileSync(join(cwd, path), "utf8"));
});
