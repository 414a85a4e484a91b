import { expect, test } from "vitest";
import { INTERRUPTED, timeLimitReached } from "../cutoff.js";
import { salvage } from "./salvage.js";

const built = { output: "", warnings: [{ message: "a doubt" }] };
const proved = { status: "optimal", objective: 8, bound: 8, gap: 0, relativeGap: 0, iterations: 1 };
const cutOff = (best, standing, cutoff = INTERRUPTED) => salvage(cutoff, { backend: "b", built, best, standing }, 1);

test.each([
  [8, { status: "optimal", stopReason: "proof", gap: 0 }],
  [6, { status: "feasible", stopReason: "interrupted", gap: 0.25 }],
  [null, { status: "feasible", stopReason: "interrupted", gap: null, relativeGap: null }],
])("a proof is worth what the latest bound, %s, makes it", (bound, expected) => {
  expect(cutOff(proved, { objective: 8, bound, iterations: 2 })).toMatchObject({ ...expected, bound });
});

test("a point is not given the gap of a better one that was never sent", () => {
  const best = { ...proved, status: "feasible", bound: 2, gap: 0.75 };
  const standing = { objective: 6, bound: 6, gap: 0, relativeGap: 0 };
  expect(cutOff(best, standing)).toMatchObject({ status: "feasible", bound: 6, gap: 0.25, relativeGap: null });
});

test("a proof of infeasibility stands", () => {
  const best = { status: "infeasible", objective: null, stopReason: "proof", message: "none" };
  expect(cutOff(best)).toMatchObject({ status: "infeasible", stopReason: "proof" });
});

test("only a time limit draws the advice to try a longer one", () => {
  const memory = cutOff(undefined, { bound: 3 }, { stopReason: "memory", cause: "no room" });
  expect(memory).toMatchObject({ status: "no-solution", stopReason: "memory", bound: 3, warnings: built.warnings });
  expect(memory.message).not.toMatch(/time limit/);
  expect(cutOff(undefined, undefined, timeLimitReached(2)).message).toMatch(/of 2 s.*longer time limit/);
});
