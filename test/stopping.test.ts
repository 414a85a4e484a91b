// A solve looks at its signal, and so at its clock, in every phase. The looks are counted here, not timed.
import { parse, solve } from "sppa";
import { expect, test } from "vitest";
import { MARKET_SPLIT } from "./testing/market-split.js";

/** A signal that fires at the given look. Nothing else could set it while a phase holds the thread. */
function signalAtLook(look: number) {
  let looks = 0;
  return Object.defineProperty(new AbortController().signal, "aborted", { get: () => ++looks >= look });
}

/** Keeps a model from being in whole numbers, so that it is written out as rows. */
const CONTINUOUS = "var spare in [0, 1]; s.t. kink: abs(spare) <= 0.5;";
const tasks = (count: number) =>
  `${CONTINUOUS} set J := 1..${count}; interval a{j in J} in 0..1000000, length 1 + j mod 7;`;

test.each([
  [
    "a dense quadratic",
    "var x{1..200} in [-1, 1]; minimize f: sum{i in 1..200, j in 1..200} sin(i * j) * x[i] * x[j];",
  ],
  [
    "a surface",
    "piecewise p := setof{i in 0..80, j in 0..80} (i, j, sin(i * j)), triangulation j1, formulation logarithmic; var x; minimize f: p(x, x);",
  ],
  ["no_overlap", `${tasks(1500)} s.t. c: no_overlap({j in J} a[j]);`],
  ["cumulative", `${tasks(1500)} s.t. c: cumulative(3, {j in J} (a[j], 1));`],
  ["alldiff", "var x{1..1500} in [0, 1]; s.t. c: alldiff{i in 1..1500} x[i];"],
  ["a magic sequence", "var s{0..199} integer in [0, 200]; s.t. c{i in 0..199}: s[i] = count{j in 0..199} (s[j] = i);"],
])("the reformulation of %s can be stopped", async (_, text) => {
  const result = await solve(parse(text), { signal: signalAtLook(20) });
  expect(result).toMatchObject({ status: "no-solution", stopReason: "interrupted", iterations: 0 });
});

test.each([
  `${tasks(20_000)}\ns.t. c: no_overlap({j in J} a[j]);`,
  "var x{1..20000} in [1, 20000];\ns.t. c: alldiff{i in 1..20000} x[i];",
])("too many pairs are refused by name, with no advice to wait longer", async (text) => {
  const result = await solve(parse(text));
  expect(result).toMatchObject({ status: "no-solution", stopReason: "memory" });
  expect(result.message).toMatch(/^2:\d+: c compares 20000 items.* the limit is 2000000 pairs;[^.]*$/);
});

test("the search of a large blocking shop can be stopped, and keeps its schedule", async () => {
  const model = parse(`
    interval t{j in 1..100, k in 1..10} in 0..1e6, length 1 + (37 * j * j + 11 * j * k) mod 97..1e6;
    minimize makespan: max{j in 1..100} t[j,10].end;
    s.t. line{j in 1..100, k in 2..10}: t[j,k-1].end = t[j,k].start;
    s.t. machine{m in 0..9}: no_overlap({j in 1..100} t[j, 1 + (m + j) mod 10]);`);
  expect(await solve(model, { signal: signalAtLook(100) })).toMatchObject({
    status: "feasible",
    stopReason: "interrupted",
  });
});

test("a MILP reports its bound as it goes, and keeps it when it is stopped", async () => {
  const stop = new AbortController();
  const onProgress = ({ objective, bound, incumbent }) =>
    objective !== null && bound !== null && !incumbent && stop.abort();
  const result = await solve(parse(`${MARKET_SPLIT} solve; printf "missed by %g", miss;`), {
    signal: stop.signal,
    onProgress,
  });
  expect(result).toMatchObject({
    status: "feasible",
    stopReason: "interrupted",
    output: `missed by ${Math.round(result.objective)}`,
  });
  expect(result.bound).toBeCloseTo(0, 6);
});
