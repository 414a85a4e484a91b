import { type Host, ModelError } from "@sppa/core";
import { MAX_OUTPUT } from "../limits.js";
import type { Problems, Source, Span } from "../source.js";
import { withCommas } from "../wording.js";

export type Write = (text: string) => void;

const TERMINALS: ReadonlySet<string> = new Set(["/dev/stdout", "/dev/stderr"]);

/** A file that the host has not been given yet. */
interface Draft {
  readonly path: string;
  readonly append: boolean;
  text: string;
  /** The latest statement that opened it. */
  writer: Span;
}

/** The path of a `printf >>`, or `undefined` if only running the statement can tell. */
type Foresight = () => string | undefined;

/** The same for `out.txt` and `./out.txt`. */
function keyOf(path: string): string {
  return path.replace(/(?<=^|\/)(?:\.\/+)+/g, "").replace(/\/+/g, "/");
}

function baseName(path: string): string {
  return path.slice(path.search(/[^\\/]*$/)).toLowerCase();
}

/** Gathers what statements print, so that the host gets each file once, and whole. */
export class Printer {
  private text = "";
  private length = 0;
  private statement: Span = { start: 0, end: 0 };
  private failed: Span | undefined;
  private drafts = new Map<string, Draft>();
  /** The files that are begun before `solve;` and added to after it. */
  private readonly begun = new Map<string, Draft>();
  /** Each `printf >>`, by its offset in the model. */
  private readonly appenders = new Map<number, Foresight>();

  constructor(
    private readonly host: Host | undefined,
    private readonly source: Source,
  ) {}

  readonly print: Write = (text) => {
    this.text += this.counted(text);
  };

  expectAppend({ start }: Span, path: Foresight): void {
    this.appenders.set(start, path);
  }

  open(path: string, append: boolean): Write {
    if (TERMINALS.has(path)) return this.print;
    if (path === "/dev/null") return () => {};
    if (!this.host?.writeFile) throw new ModelError(`cannot write ${path}: this model has no host that writes files`);
    const key = keyOf(path);
    const draft = (append && this.drafts.get(key)) || { path, append, text: "", writer: this.statement };
    draft.writer = this.statement;
    this.drafts.set(key, draft);
    return (text) => {
      draft.text += this.counted(text);
    };
  }

  /** `step` runs the statement, and says whether it succeeded. */
  run(statement: Span, step: () => boolean): boolean {
    this.statement = statement;
    const succeeded = step();
    if (!succeeded) this.failed ??= statement;
    return succeeded;
  }

  /** The host, with a `readFile` that finds what earlier statements have written. */
  readingHost(): Host | undefined {
    const { host } = this;
    const read = host?.readFile?.bind(host);
    if (read === undefined) return host;
    return {
      readFile: (path, from) => {
        for (const [key, draft] of this.drafts) if (baseName(draft.path) === baseName(path)) this.write(key, draft);
        return read(path, from);
      },
    };
  }

  /** Keeps back the files that statements after `solve` add to, for each report to start from. */
  keepForReport(solve: Span): void {
    if (this.failed || this.drafts.size === 0) return;
    const continued = this.appendedFrom(solve);
    for (const [key, draft] of this.drafts) {
      if (!continued.has(key)) continue;
      this.begun.set(key, draft);
      this.drafts.delete(key);
    }
  }

  startReport(): void {
    this.failed = undefined;
    this.drafts = new Map(Array.from(this.begun, ([key, draft]) => [key, { ...draft }]));
  }

  /** Writes the files that are whole. Gives the paths of the others, which a failed statement has cut short. */
  writeFiles(problems: Problems): string[] {
    const { failed, drafts } = this;
    const continued = failed && drafts.size > 0 ? this.appendedFrom(failed) : new Set();
    const unfinished: string[] = [];
    for (const [key, draft] of drafts) {
      if (draft.writer === failed || continued.has(key) || continued.has(undefined)) unfinished.push(draft.path);
      else problems.attempt(this.source, draft.writer, () => this.write(key, draft));
    }
    drafts.clear();
    return unfinished;
  }

  /** What has been printed since the last call. */
  take(): string {
    const { text } = this;
    this.text = "";
    this.length = 0;
    return text;
  }

  /** The keys of the files that `statement` and those below it add to. `undefined` stands for any file. */
  private appendedFrom(statement: Span): Set<string | undefined> {
    const paths = [...this.appenders].filter(([start]) => start >= statement.start).map(([, path]) => path());
    return new Set(paths.map((path) => path && keyOf(path)));
  }

  private write(key: string, { path, text, append }: Draft): void {
    this.drafts.delete(key);
    this.host?.writeFile?.(path, text, append);
  }

  private counted(text: string): string {
    this.length += text.length;
    if (this.length <= MAX_OUTPUT) return text;
    throw new ModelError(`the model prints more than the limit of ${withCommas(MAX_OUTPUT)} characters`);
  }
}
