import { failure, type JobWorker, type Notice, type Notify, type Request } from "@sppa/runtime";
import type { Question, ReplyTo } from "./protocol.js";

/** A worker that starts on first use, stays for the next request, and starts again after it has been ended. */
export class Thread implements JobWorker {
  private worker: Worker | undefined;
  private hear: Notify | undefined;
  private abandonQuestion: (() => void) | undefined;

  listen(hear: Notify): void {
    this.hear = hear;
  }

  send(request: Request | Question): void {
    this.worker ??= this.start();
    this.worker.postMessage(request);
  }

  release(): void {
    this.hear = undefined;
    this.abandonQuestion = undefined;
  }

  async end(): Promise<void> {
    if (this.worker) Object.assign(this.worker, { onmessage: null, onerror: null }).terminate();
    this.worker = undefined;
    this.abandonQuestion?.();
    this.release();
  }

  /** Fails with `excuse` after `seconds`. Gives `undefined` if the question is abandoned: by `end`, or for a later one. */
  ask<Asked extends Question>(question: Asked, seconds: number, excuse: string): Promise<ReplyTo<Asked> | undefined> {
    if (this.abandonQuestion) void this.end();
    return new Promise((resolve) => {
      const settle = (reply?: ReplyTo<Asked>): void => {
        clearTimeout(timer);
        this.release();
        resolve(reply);
      };
      const giveUp = (cause: string): void => {
        settle(failure(cause));
        void this.end();
      };
      const timer = setTimeout(() => giveUp(excuse), 1000 * seconds);
      this.abandonQuestion = settle;
      this.listen((notice) => {
        if (notice.kind === "outcome") settle(notice.outcome as ReplyTo<Asked>);
        else if (notice.kind === "lost") giveUp(notice.cutoff.cause);
      });
      this.send(question);
    });
  }

  private start(): Worker {
    const worker = new Worker(new URL("./worker/worker.ts", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Notice>): void => this.hear?.(data);
    worker.onerror = ({ message }): void => {
      const cause = `the worker failed: ${message ?? "its script could not be loaded"}`;
      this.hear?.({ kind: "lost", cutoff: { stopReason: "failure", cause } });
      void this.end();
    };
    return worker;
  }
}
