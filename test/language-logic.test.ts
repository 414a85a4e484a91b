// Each optimum here is small enough to work out by hand.
import { readFileSync } from "node:fs";
import { type Backend, parse, solve } from "sppa";
import { expect, test } from "vitest";

const PICKS = "var b{1..4} binary; var n integer, >= 0, <= 4; maximize f: sum{i in 1..4} i * b[i] - 2.5 * n;";
const PAIR = "interval a in 0..9, length 3; interval b in 0..9, length 2..4;";

test.each<[string, number]>([
  [`${PICKS} s.t. c: count{i in 1..4} b[i] <= 2;`, 7],
  [`${PICKS} s.t. c: count(b[4], b[3] and b[2], 1 < 2) = 1;`, 4],
  [`${PICKS} s.t. c: exactly n {i in 1..4} b[i];`, 2],
  [`${PICKS} s.t. c: atleast 3 {i in 1..4} (not b[i]);`, 4],
  [`${PICKS} s.t. c: atmost(1, b[1], {i in 3..4} b[i]) or n = 2;`, 6],
  [`${PICKS} s.t. c: alldiff(b[3], b[4], n + 1);`, 4.5],
  [`${PICKS} function few(k) := atmost k {i in 1..4} b[i]; s.t. c: few(3);`, 9],
  [`${PAIR} minimize f: b.end; s.t. c: synchronize(a, b); s.t. d: a.start >= 2;`, 5],
  [`${PAIR} var pay binary; minimize f: max(a.end, b.end) + 3 * pay; s.t. c: pay or no_overlap(a, b);`, 5],
  [`${PAIR} minimize f: a.end + b.end; s.t. c: not no_overlap(a, b); s.t. d: b.start >= 5;`, 13],
  [`${PAIR} var crew in [0, 9]; minimize f: crew + a.end + b.end; s.t. c: cumulative(crew, (a, 1), (b, 3));`, 9],
  // A precedence does not bind an absent interval.
  [`${PAIR} interval o in 5..9, length 1, optional; minimize f: a.end; s.t. c: o.end + 1 <= a.start;`, 3],
])("%s", async (text, objective) => {
  const result = await solve(parse(text));
  expect(result.status, result.message).toBe("optimal");
  expect(result.objective).toBeCloseTo(objective, 6);
});

test("a job shop that is not in whole numbers has one binary for each pair of tasks on a machine", async () => {
  const binaries: number[] = [];
  const counter: Backend = {
    name: "counter",
    async solve({ integer, columnLower, columnUpper }) {
      binaries.push(integer.filter((whole, j) => whole && columnUpper[j] - columnLower[j] === 1).length);
      return { status: "unknown" };
    },
  };
  const text = readFileSync(new URL("../examples/job-shop.sppa-model", import.meta.url), "utf8");
  await solve(parse(`var spare in [0, 1]; s.t. kink: abs(spare) <= 0.5; ${text}`), { backend: counter, timeLimit: 2 });
  expect(Math.max(...binaries)).toBe(6 * ((6 * 5) / 2));
});
