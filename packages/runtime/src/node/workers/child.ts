// The main thread of a solver's process. It stays idle, so that it can pass on a stop while the worker is busy.

import { isEnding, type Notice, type Request } from "../../protocol.js";
import { discardDraft } from "../files/whole-files.js";
import { megabytesInUse } from "./memory.js";
import { killGroup } from "./process-group.js";
import { startThread } from "./start-thread.js";

/** A job must not fail for the memory that earlier ones have left: more than this share of what the first had. */
const WORN_SHARE = 0.5;

const [script, limit] = process.argv.slice(2);
const memoryLimit = limit === undefined ? undefined : Number(limit);
const solver = startThread(script, { memoryLimit });
let megabytesAtFirst: number | undefined;

function isWorn(): boolean {
  const used = megabytesInUse();
  megabytesAtFirst ??= used;
  return memoryLimit !== undefined && used - megabytesAtFirst > WORN_SHARE * (memoryLimit - megabytesAtFirst);
}

function tell(notice: Notice): void {
  process.send?.(notice, undefined, undefined, () => {});
}

const drafts: string[] = [];

solver.listen((notice) => {
  if (notice.kind === "draft") drafts.push(notice.path);
  if (isEnding(notice) && isWorn()) tell({ kind: "worn" });
  tell(notice);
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
