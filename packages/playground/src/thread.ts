import { type Failure, failure, type Message, type Notice, type Tasks } from "./protocol.js";

/** A worker that does one task at a time. It starts on first use, and again after it has been ended. */
export class Thread {
  private worker: Worker | undefined;
  private settle: ((reply: undefined) => void) | undefined;

  /** Gives `undefined` if the task is abandoned: by `end`, or for a later one. */
  ask<Task extends keyof Tasks>(
    task: Task,
    input: Tasks[Task]["input"],
    hear?: (notice: Notice) => void,
  ): Promise<Tasks[Task]["reply"] | Failure | undefined> {
    if (this.settle) this.end();
    this.worker ??= new Worker(new URL("./worker/worker.ts", import.meta.url), { type: "module" });
    const { worker } = this;
    return new Promise((resolve) => {
      this.settle = resolve;
      worker.onmessage = ({ data }: MessageEvent<Message>): void => {
        if (data.kind === "reply") {
          this.settle = undefined;
          resolve(data.reply);
        } else hear?.(data);
      };
      worker.onerror = ({ message }): void => {
        resolve(failure(`the worker failed: ${message ?? "its script could not be loaded"}`));
        this.end();
      };
      worker.postMessage({ task, input });
    });
  }

  /** As `ask`, but a task that takes more than `seconds` is ended, and fails with `excuse`. */
  async askWithin<Task extends keyof Tasks>(
    seconds: number,
    excuse: string,
    task: Task,
    input: Tasks[Task]["input"],
  ): Promise<Tasks[Task]["reply"] | Failure | undefined> {
    let late: Failure | undefined;
    const timer = setTimeout(() => {
      late = failure(excuse);
      this.end();
    }, 1000 * seconds);
    const reply = await this.ask(task, input);
    clearTimeout(timer);
    return reply ?? late;
  }

  /** Asks a solve to stop, which it hears only between subproblems. */
  interrupt(): void {
    this.worker?.postMessage("stop");
  }

  end(): void {
    if (this.worker) Object.assign(this.worker, { onmessage: null, onerror: null }).terminate();
    this.settle?.(undefined);
    this.worker = this.settle = undefined;
  }
}
