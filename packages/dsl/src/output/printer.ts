import type { Table } from "@sppa/core";
import { type AfterSolve, type Diagnostic, type Host, ModelError, type ReportFiles } from "@sppa/core";
import { MAX_OUTPUT } from "../limits.js";
import { Problems, type Source, type Span } from "../source.js";
import { withCommas } from "../wording.js";
import { Echo } from "./echo.js";
import { Workbooks } from "./workbooks.js";

export type Write = (text: string) => void;
export type FileUse = "read" | "write" | "append";

const TERMINALS: ReadonlySet<string> = new Set(["/dev/stdout", "/dev/stderr"]);
const NOWHERE = "/dev/null";
const NO_REPORT = "since there is no solution for the statements after solve";

/** A file that the host has not been given yet. */
interface Draft {
  readonly path: string;
  /** Its other names. Replacing a file parts its hard links, so each is replaced. */
  aliases: readonly string[];
  append: boolean;
  text: string;
  /** The latest statement that opened it. */
  writer: Span;
}

/** Where a statement names a file. */
interface Mention {
  readonly span: Span;
  readonly use: FileUse;
  /** `undefined` if only running the statement can tell. */
  readonly path: () => string | undefined;
}

/** The same for `out.txt` and `./out.txt`. */
function spellingOf(path: string): string {
  return path.replace(/(?<=^|\/)(?:\.\/+)+/g, "").replace(/\/+/g, "/");
}

function baseName(path: string): string {
  return path.slice(path.search(/[^\\/]*$/)).toLowerCase();
}

function addAlias(draft: Draft, path: string): void {
  if (path !== draft.path && !draft.aliases.includes(path)) draft.aliases = [...draft.aliases, path];
}

/** Gathers what statements print, so that the host gets each file once, and whole. */
export class Printer {
  private text = "";
  private length = 0;
  private statement: Span = { start: 0, end: 0 };
  private failed: Span | undefined;
  private drafts = new Map<string, Draft>();
  /** The files that are begun before `solve;` and added to after it. */
  private readonly begun: Draft[] = [];
  /** By their offsets in the model. */
  private readonly mentions = new Map<number, Mention>();
  /** What the host has said of each path, which holds until a file is written. */
  private readonly identities = new Map<string, string>();
  private readonly echo: Echo | undefined;
  readonly workbooks: Workbooks;

  constructor(
    private readonly host: Host | undefined,
    private readonly source: Source,
  ) {
    this.echo = host?.echo && new Echo(host.echo);
    this.workbooks = new Workbooks(host, source);
  }

  readonly print: Write = (text) => {
    this.text += this.counted(text);
    this.echo?.add(text);
  };

  expect(span: Span, use: FileUse, path: Mention["path"]): void {
    this.mentions.set(span.start, { span, use, path });
  }

  open(path: string, append: boolean, writer = this.statement): Write {
    if (TERMINALS.has(path)) return this.print;
    if (path === NOWHERE) return () => {};
    if (!this.host?.writeFile) throw new ModelError(`cannot write ${path}: this model has no host that writes files`);
    const key = this.identityOf(path);
    const draft = this.drafts.get(key) ?? { path, aliases: [], append, text: "", writer };
    if (!append) draft.text = "";
    draft.append &&= append;
    addAlias(draft, path);
    draft.writer = writer;
    this.drafts.set(key, draft);
    return (text) => {
      draft.text += this.counted(text);
    };
  }

  addSheet(path: string, table: Table): void {
    this.workbooks.add(this.identityOf(path), path, table, this.statement);
  }

  /** Hands the host one file now. */
  close(path: string): void {
    const key = this.identityOf(path);
    const draft = this.drafts.get(key);
    if (draft) this.write(key, draft);
  }

  /** Gives up the files that the host has not been given, and tells their paths. */
  discardFiles(): string[] {
    const paths = Array.from(this.drafts.values(), ({ path }) => path);
    this.drafts.clear();
    return [...paths, ...this.workbooks.hold()];
  }

  /** Passes on all that has been printed. */
  flush(): void {
    this.echo?.flush();
  }

  /** `step` runs the statement, and says whether it succeeded. */
  run(statement: Span, step: () => boolean): boolean {
    this.statement = statement;
    const succeeded = step();
    this.flush();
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
        const here = this.identityOf(path);
        const beside = host?.identify?.(path, from);
        for (const [key, draft] of this.drafts) {
          if (key === here) addAlias(draft, path);
          if (key === here || key === beside || baseName(draft.path) === baseName(path)) this.write(key, draft);
        }
        return read(path, from);
      },
    };
  }

  /** Keeps back the files that statements after `solve` add to, for each report to start from. */
  keepForReport(solve: Span): ReportFiles {
    const continued = this.appendedFrom(solve);
    for (const [key, draft] of this.drafts) {
      if (!continued.has(key)) continue;
      this.begun.push(draft);
      this.drafts.delete(key);
    }
    const mentions = this.mentionsFrom(solve);
    const outputs = this.outputsAmong(mentions);
    this.workbooks.hold((key) => outputs.some(({ path }) => path !== undefined && this.identityOf(path) === key));
    const warningsOf = (begun: ReadonlySet<string | undefined>): Diagnostic[] =>
      outputs.map(({ path, span }) => {
        if (path === undefined) return this.source.diagnostic(span, `this file is not written, ${NO_REPORT}`);
        const state = begun.has(this.identityOf(path)) ? "has only the part from before solve" : "is left as it was";
        return { file: path, message: `this file ${state}, ${NO_REPORT}` };
      });
    const close = (): AfterSolve => {
      const problems = new Problems();
      this.startReport();
      const warnings = warningsOf(new Set(this.drafts.keys()));
      this.writeFiles(problems);
      try {
        problems.throwIfAny();
      } catch (error) {
        if (error instanceof ModelError)
          return { output: "", warnings: warningsOf(new Set()), errors: [...error.diagnostics] };
        throw error;
      }
      return { output: "", warnings, errors: [] };
    };
    const inputs = mentions.flatMap(({ use, path }) => (use === "read" ? (path() ?? []) : []));
    return { inputs, unwritten: warningsOf(new Set()), close };
  }

  startReport(): void {
    this.failed = undefined;
    this.identities.clear();
    this.drafts = new Map(this.begun.map((draft) => [this.identityOf(draft.path), { ...draft }]));
  }

  /** Writes the files that are whole. Gives the paths of the others, which a failed statement has cut short. */
  writeFiles(problems: Problems): string[] {
    const { failed, drafts } = this;
    const continued = failed && drafts.size > 0 ? this.appendedFrom(failed) : new Set();
    const unfinished = failed ? this.workbooks.hold() : [];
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
    const paths = this.mentionsFrom(statement).flatMap(({ use, path }) => (use === "append" ? [path()] : []));
    return new Set(paths.map((path) => path && this.identityOf(path)));
  }

  private mentionsFrom(statement: Span): Mention[] {
    return [...this.mentions.values()].filter(({ span }) => span.start >= statement.start);
  }

  /** The first mention of each file that is written. */
  private outputsAmong(mentions: readonly Mention[]): { path: string | undefined; span: Span }[] {
    const outputs = new Map<string | Span, { path: string | undefined; span: Span }>();
    for (const { use, span, path: foresee } of mentions) {
      if (use === "read") continue;
      const path = foresee();
      if (path !== undefined && (TERMINALS.has(path) || path === NOWHERE)) continue;
      const key = path === undefined ? span : this.identityOf(path);
      if (!outputs.has(key)) outputs.set(key, { path, span });
    }
    return [...outputs.values()];
  }

  private identityOf(path: string): string {
    const identity = this.identities.get(path) ?? this.host?.identify?.(path) ?? spellingOf(path);
    this.identities.set(path, identity);
    return identity;
  }

  private write(key: string, { path, aliases, text, append }: Draft): void {
    this.drafts.delete(key);
    this.identities.clear();
    this.host?.writeFile?.(path, text, append);
    if (append) return;
    for (const alias of aliases) {
      if (this.identityOf(alias) !== this.identityOf(path)) this.host?.writeFile?.(alias, text, false);
    }
  }

  private counted(text: string): string {
    this.length += text.length;
    if (this.length <= MAX_OUTPUT) return text;
    throw new ModelError(`the model prints more than the limit of ${withCommas(MAX_OUTPUT)} characters`);
  }
}
