import { type Host, ModelError } from "@sppa/core";
import { MAX_OUTPUT } from "../limits.js";
import { withCommas } from "../wording.js";

export type Write = (text: string) => void;

const TERMINALS: ReadonlySet<string> = new Set(["/dev/stdout", "/dev/stderr"]);

/** Gathers what statements print, so that a loop of them writes each file once. */
export class Printer {
  private text = "";
  private length = 0;
  private readonly files = new Map<string, { text: string; readonly append: boolean }>();

  constructor(private readonly host: Host | undefined) {}

  readonly print: Write = (text) => {
    this.text += this.counted(text);
  };

  open(path: string, append: boolean): Write {
    if (TERMINALS.has(path)) return this.print;
    if (path === "/dev/null") return () => {};
    if (!this.host?.writeFile) throw new ModelError(`cannot write ${path}: this model has no host that writes files`);
    const file = (append && this.files.get(path)) || { text: "", append };
    this.files.set(path, file);
    return (text) => {
      file.text += this.counted(text);
    };
  }

  /** Runs a statement, and then writes its files, even if it fails part way. */
  run(step: () => void): void {
    try {
      step();
    } finally {
      if (this.files.size > 0) this.flush();
    }
  }

  /** What has been printed since the last call. */
  take(): string {
    const { text } = this;
    this.text = "";
    this.length = 0;
    return text;
  }

  private flush(): void {
    const files = [...this.files];
    this.files.clear();
    for (const [path, { text, append }] of files) this.host?.writeFile?.(path, text, append);
  }

  private counted(text: string): string {
    this.length += text.length;
    if (this.length <= MAX_OUTPUT) return text;
    throw new ModelError(`the model prints more than the limit of ${withCommas(MAX_OUTPUT)} characters`);
  }
}
