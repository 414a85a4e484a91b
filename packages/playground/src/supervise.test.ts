import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { supervise } from "./supervise.js";
import { Thread } from "./thread.js";

const PLAN = { kind: "plan", plan: { timeLimit: 10, backend: "highs", output: "", variables: 1 } };
const BEST = { kind: "incumbent", answer: { status: "feasible", objective: 8, bound: 2, gap: 0.75, values: { x: 8 } } };
const progress = (objective, bound) => ({
  kind: "progress",
  standing: { objective, bound, gap: 1 - bound / objective },
});

/** Solves on a worker that sends `notices` and is then stuck in a backend. */
function stuckAfter(...notices) {
  const worker = { postMessage() {}, terminate: vi.fn(), onmessage: undefined };
  vi.stubGlobal("Worker", new Proxy(Object, { construct: () => worker }));
  const solving = supervise(new Thread(), { text: "", choices: {} }, () => {});
  for (const data of notices) worker.onmessage({ data });
  return { worker, ...solving };
}

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers().unstubAllGlobals());

test("a worker that ignores Stop is ended, and its point is kept with the latest bound", async () => {
  const { worker, stop, finished } = stuckAfter(PLAN, BEST, progress(8, 6));
  stop();
  vi.advanceTimersByTime(400);
  expect(worker.terminate).not.toHaveBeenCalled();
  vi.advanceTimersByTime(200);
  expect(worker.terminate).toHaveBeenCalled();
  expect((await finished).outcome).toMatchObject({ status: "feasible", values: { x: 8 }, bound: 6, gap: 0.25 });
});

test("a point is not given the gap of a better one that was never sent", async () => {
  const { finished } = stuckAfter(PLAN, BEST, progress(6, 6));
  vi.advanceTimersByTime(11_000);
  const message = expect.stringMatching(/time limit of 10 s.*not proved/);
  expect((await finished).outcome).toMatchObject({ status: "feasible", objective: 8, gap: 0.75, message });
});
