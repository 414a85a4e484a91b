// The main thread of a solver's process. It stays idle, so that it can pass on a stop while the worker is busy.

import type { Request } from "../../protocol.js";
import { discardDraft } from "../files/whole-files.js";
import { killGroup } from "./process-group.js";
import { startThread } from "./start-thread.js";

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
