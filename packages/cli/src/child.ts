// The main thread of a solver's process. It stays idle, so that it can pass on a stop while the worker is busy.
import { killGroup } from "./process-group.js";
import type { Request } from "./protocol.js";
import { startThread } from "./solver-thread.js";
import { discardDraft } from "./whole-files.js";

const solver = startThread(process.argv[2]);
const drafts: string[] = [];

solver.listen((notice) => {
  if (notice.kind === "draft") drafts.push(notice.path);
  process.send?.(notice, undefined, undefined, () => {});
});
process.on("message", (request) => solver.send(request as Request));
// A service manager signals every process of a job. The command decides what follows.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => {});
// The command has been killed.
process.on("disconnect", async () => {
  await solver.end();
  drafts.forEach(discardDraft);
  killGroup(process.pid);
});
