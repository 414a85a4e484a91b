import type { HelpOrder, Line } from "@sppa/driver";
import type { JobWorker } from "./protocol.js";

/** Sets a new worker to help a solve. */
export function lineTo(worker: JobWorker, order: HelpOrder): Line {
  let isOver = false;
  const end = (): void => {
    isOver = true;
    void worker.end();
  };
  worker.send({ kind: "help", order });
  return {
    send: (news) => worker.send({ kind: "news", news }),
    listen(onNews, onEnd): void {
      worker.listen((notice) => {
        if (isOver) return;
        if (notice.kind === "news") return onNews(notice.news);
        if (notice.kind !== "done" && notice.kind !== "lost" && notice.kind !== "outcome") return;
        end();
        onEnd(notice.kind === "lost" ? notice.cutoff.cause : undefined);
      });
    },
    end,
  };
}
