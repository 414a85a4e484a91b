import { batched, type Diagnostic } from "@sppa/core";
import type { Standing } from "./protocol.js";
import type { Observer } from "./supervise.js";
import { diagnosticsText, progressText } from "./text-output.js";

const CLEAR_LINE = "\r\x1b[K";
const REDRAW_MS = 200;

function writeChunk(stream: NodeJS.WriteStream, chunk: string): Promise<void> {
  return new Promise((resolve, reject) => stream.write(chunk, (error) => (error ? reject(error) : resolve())));
}

/** Resolves once everything has left the process, or the reader has gone, as `head` does. */
export async function writeAll(stream: NodeJS.WriteStream, pieces: Iterable<string>): Promise<void> {
  try {
    for (const chunk of batched(pieces)) await writeChunk(stream, chunk);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EPIPE") throw error;
  }
}

/** Standard error during a solve: warnings and, on a terminal, a line of progress that is drawn over itself. */
export class StatusLine implements Observer {
  private standing: Standing | undefined;
  private readonly timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly stream: Pick<NodeJS.WriteStream, "isTTY" | "columns" | "write">,
    live: boolean,
  ) {
    if (live && stream.isTTY) this.timer = setInterval(() => this.draw(), REDRAW_MS);
  }

  warnings(warnings: readonly Diagnostic[]): void {
    this.stream.write((this.timer ? CLEAR_LINE : "") + diagnosticsText("warning", warnings));
  }

  progress(standing: Standing): void {
    this.standing = standing;
  }

  close(): void {
    clearInterval(this.timer);
    if (this.timer) this.stream.write(CLEAR_LINE);
  }

  private draw(): void {
    const width = (this.stream.columns || 80) - 1;
    this.stream.write(CLEAR_LINE + progressText(process.uptime(), this.standing).slice(0, width));
  }
}
