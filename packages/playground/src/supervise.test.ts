import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { supervise } from "./supervise.js";
import { Thread } from "./thread.js";

const BUILT = { output: "before ", warnings: [] };
const plan = (hasReport) => ({
  kind: "plan",
  plan: { timeLimit: 10, backend: "highs", built: BUILT, variables: 1, hasReport },
});
const POINT = { ...BUILT, status: "feasible", objective: 8, bound: 2, gap: 0.75, values: { x: 8 }, numbers: [8] };
const BEST = { kind: "best", answer: POINT };
const REPORT = { kind: "reply", reply: { status: "reported", reported: { output: "before after", warnings: [] } } };

/** Solves on a worker that sends `notices` and is then stuck. */
function stuckAfter(...notices) {
  const worker = { postMessage: vi.fn(), terminate: vi.fn(), onmessage: undefined };
  vi.stubGlobal("Worker", new Proxy(Object, { construct: () => worker }));
  const solving = supervise(new Thread(), { text: "model", choices: {} }, { progress() {}, reporting() {} });
  for (const data of notices) worker.onmessage({ data });
  return { worker, ...solving };
}

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers().unstubAllGlobals());

test("a worker that ignores Stop is ended, and its point is kept with the latest bound", async () => {
  const progress = { kind: "progress", standing: { objective: 8, bound: 6 } };
  const { worker, stop, finished } = stuckAfter(plan(false), BEST, progress);
  stop();
  vi.advanceTimersByTime(400);
  expect(worker.terminate).not.toHaveBeenCalled();
  vi.advanceTimersByTime(200);
  expect(worker.terminate).toHaveBeenCalled();
  expect((await finished).outcome).toMatchObject({ values: { x: 8 }, bound: 6, gap: 0.25, stopReason: "interrupted" });
});

test("a new worker reports on the point of one that overstays the time limit", async () => {
  const { worker, finished } = stuckAfter(plan(true), BEST);
  await vi.advanceTimersByTimeAsync(11_000);
  const input = { text: "model", point: { ...BUILT, values: [8], columns: 1 } };
  expect(worker.postMessage).toHaveBeenLastCalledWith({ task: "report", input });
  worker.onmessage({ data: REPORT });
  expect((await finished).outcome).toMatchObject({ objective: 8, output: "before after", stopReason: "time-limit" });
});

test("a report outlasts the time limit, and says so if Stop abandons it", async () => {
  const { worker, stop, finished } = stuckAfter(plan(true), { kind: "searched" }, { kind: "answer", answer: POINT });
  await vi.advanceTimersByTimeAsync(60_000);
  expect(worker.terminate).not.toHaveBeenCalled();
  stop();
  const errors = [{ message: expect.stringMatching(/did not run to their end/) }];
  expect((await finished).outcome).toMatchObject({ objective: 8, errors });
});
