// What a front needs on its own thread. It loads neither the language nor the solver.
export { unfinishedReport } from "./cutoff.js";
export type { Job, JobOptions, TextModel } from "./job.js";
export {
  type Answer,
  type Built,
  type Failure,
  failure,
  isVerdict,
  type Outcome,
  type Point,
  type Preview,
  type Standing,
  type Summary,
  type Verdict,
  type Written,
} from "./outcome.js";
export type { JobWorker, Notice, Notify, Request, WrittenFile } from "./protocol.js";
export { type Observer, Supervisor, type SupervisorHost } from "./supervise/supervisor.js";
