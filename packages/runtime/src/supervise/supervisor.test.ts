import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { serveJobs } from "../work/serve-jobs.js";
import { Supervisor } from "./supervisor.js";

const now = () => performance.now() / 1000;

describe("with a worker that is stuck", () => {
  const JOB = { command: "solve", model: { text: "model" } };
  const SO_FAR = { output: "before ", warnings: [] };
  const SEQUEL = { columns: 1, unwritten: [] };
  const PLAN = { kind: "plan", timeLimit: 10, backend: "highs" };
  const values = { packedNames: { families: [{ name: "x", sets: [] }] }, numbers: [8] };
  const POINT = { ...SO_FAR, status: "feasible", objective: 8, bound: 2, gap: 0.75, values };
  const BEST = { kind: "best", answer: POINT };
  const built = (sequel) => ({ kind: "built", built: { ...SO_FAR, variables: 1 }, sequel });

  /** Supervises a worker that sends `notices` and then nothing. */
  function stuckAfter(notices, host = {}) {
    const worker = { listen: vi.fn(), send: vi.fn(), end: vi.fn() };
    const supervisor = new Supervisor(JOB, { startWorker: () => worker, now, ...host });
    const outcome = supervisor.run();
    const tell = (notice) => worker.listen.mock.lastCall[0](notice);
    notices.forEach(tell);
    return { worker, supervisor, outcome, tell };
  }

  beforeEach(() => vi.useFakeTimers());
  afterEach(() => vi.useRealTimers());

  test("one that ignores a stop is ended, and its point is kept with the latest bound", async () => {
    const progress = { kind: "progress", standing: { objective: 8, bound: 6 } };
    const { worker, supervisor, outcome } = stuckAfter([built(), PLAN, BEST, progress]);
    supervisor.stop();
    await vi.advanceTimersByTimeAsync(500);
    expect(worker.end).not.toHaveBeenCalled();
    await vi.advanceTimersByTimeAsync(200);
    expect(worker.end).toHaveBeenCalled();
    expect(await outcome).toMatchObject({ values, bound: 6, gap: 0.25, stopReason: "interrupted" });
    expect(vi.getTimerCount()).toBe(0);
  });

  test("a new worker reports on the point of one that overstays the time limit", async () => {
    const { worker, outcome, tell } = stuckAfter([built(SEQUEL), PLAN, BEST]);
    await vi.advanceTimersByTimeAsync(11_000);
    const request = { kind: "report", job: JOB, sequel: SEQUEL, values: [8], soFar: SO_FAR };
    expect(worker.send).toHaveBeenLastCalledWith(request);
    tell({ kind: "reported", reported: { output: "before after", warnings: [] } });
    expect(await outcome).toMatchObject({ objective: 8, output: "before after", stopReason: "time-limit" });
  });

  test("a report outlasts the time limit, and keeps what it printed if it is abandoned", async () => {
    const report = [{ kind: "searched" }, { kind: "answer", answer: POINT }, { kind: "output", text: "half" }];
    const { worker, supervisor, outcome } = stuckAfter([built(SEQUEL), PLAN, ...report]);
    await vi.advanceTimersByTimeAsync(60_000);
    expect(worker.end).not.toHaveBeenCalled();
    supervisor.abandonReport();
    const errors = [{ message: expect.stringMatching(/did not run to their end/) }];
    expect(await outcome).toMatchObject({ objective: 8, output: "before half", errors });
  });

  test.each([
    [{ startedAt: 0 }, 1],
    [{}, 0],
  ])("reading the model counts toward the limit only if the host says so: %o", async (host, ends) => {
    const { worker } = stuckAfter([PLAN], host);
    await vi.advanceTimersByTimeAsync(60_000);
    expect(worker.end).toHaveBeenCalledTimes(ends);
  });

  test("an error in the search leaves the best point", async () => {
    const errors = [{ message: "no licence" }];
    const { outcome } = stuckAfter([built(), PLAN, BEST, { kind: "outcome", outcome: { status: "error", errors } }]);
    expect(await outcome).toMatchObject({ objective: 8, stopReason: "failure", errors });
  });
});

describe("a job that has been through JSON", () => {
  const text = 'var x integer <= 7.5; var spare; maximize f: 2 * x; s.t. c: x <= 9; solve; printf "x is %d", x;';

  /** Every message is copied, as it would be between threads. */
  function startWorker() {
    let hear = (_) => {};
    const serve = serveJobs({ notify: (notice) => hear(structuredClone(notice)), loadPlugins: async () => ({}) });
    const listen = (listener) => {
      hear = listener;
    };
    return { listen, send: (request) => serve(structuredClone(request)), end: async () => {} };
  }

  test.each([
    ["solve", { status: "optimal", objective: 14, backend: "jslp", output: "x is 7" }],
    ["preview", { class: "MILP", variables: 2, constraints: 1, warnings: [] }],
    ["check", { integers: 1, nonzeros: 1, warnings: [{ message: expect.stringMatching(/^spare/) }] }],
  ])("is done: %s", async (command, expected) => {
    const job = { command, model: { text }, options: { backend: "jslp", timeLimit: "Infinity" } };
    const supervisor = new Supervisor(JSON.parse(JSON.stringify(job)), { startWorker, now });
    expect(await supervisor.run()).toMatchObject(expected);
  });
});
