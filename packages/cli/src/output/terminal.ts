import { batched, type Diagnostic } from "@sppa/core";
import type { Built, Observer, Standing } from "@sppa/runtime";
import { diagnosticsText, progressText } from "../text/text-output.js";
import { printable } from "./printable.js";

const CLEAR_LINE = "\r\x1b[K";
const REDRAW_MS = 200;
const USUAL_COLUMNS = 80;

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
  private readonly shown = new Set<string>();
  private timer: NodeJS.Timeout | undefined;
  /** The text of the line. */
  describe = (): string => progressText(process.uptime(), this.standing);

  constructor(
    private readonly stream: Pick<NodeJS.WriteStream, "isTTY" | "columns" | "write">,
    live: boolean,
    private readonly isQuiet = false,
  ) {
    if (live && !isQuiet && stream.isTTY) this.timer = setInterval(() => this.draw(), REDRAW_MS);
  }

  built({ warnings }: Built): void {
    this.warnings(warnings);
  }

  /** The model's warnings come when it is built, and again among those of the result. Each is shown once. */
  warnings(warnings: readonly Diagnostic[]): void {
    const texts = warnings.map((warning) => diagnosticsText("warning", [warning]));
    const fresh = texts.filter((text) => !this.shown.has(text));
    for (const text of fresh) this.shown.add(text);
    if (fresh.length > 0 && !this.isQuiet) this.print(fresh.join(""));
  }

  log = (line: string): void => this.print(`${printable(line)}\n`);

  print(text: string | Uint8Array): void {
    if (this.timer) this.stream.write(CLEAR_LINE);
    this.stream.write(text);
  }

  progress(standing: Standing): void {
    this.standing = standing;
  }

  close(): void {
    clearInterval(this.timer);
    if (this.timer) this.stream.write(CLEAR_LINE);
    this.timer = undefined;
  }

  private draw(): void {
    const width = (this.stream.columns || USUAL_COLUMNS) - 1;
    this.stream.write(CLEAR_LINE + this.describe().slice(0, width));
  }
}
