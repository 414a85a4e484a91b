/** The journal's format, which docs/simulations.md describes: a JSON object on each line, after a heading. */
import {
  type Diagnostic,
  type Model,
  ModelError,
  type PiecewiseLinearFunction,
  type Simulator,
  someNode,
} from "@sppa/core";
import { treesOf } from "./calls.js";

/** Text that outlives a solve. `journalFile` from `sppa/node` makes one on the disk. */
export interface Journal {
  /** What messages call it. */
  readonly name: string;
  /** All that has been appended, which is `""` at first. */
  read(): string;
  /** Adds to the end. The text must be safe by the time that this returns. */
  append(text: string): void;
}

/** One call. JSON has no NaN, so `null` stands for it. */
export interface CallEntry {
  /** The functions are numbered in the order of their first calls in the model. */
  readonly function: number;
  readonly args: readonly number[];
  readonly result: number | null | Readonly<Record<string, number | null>>;
  readonly error?: string;
}

/** Values of the model's variables that were tried. */
export interface PointEntry {
  readonly point: readonly number[];
}

export type Entry = CallEntry | PointEntry;

interface Heading {
  readonly format: typeof FORMAT;
  readonly version: number;
  /** Digests of the model's text, and of its functions' source. */
  readonly model: string;
  readonly code: string;
}

const FORMAT = "sppa-journal";
const VERSION = 1;

async function digestOf(text: string): Promise<string> {
  const bytes = new Uint8Array(await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text)));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** A printed model has only the names of its piecewise-linear functions. */
function textOf(model: Model): string {
  const functions = new Set<PiecewiseLinearFunction>();
  for (const tree of treesOf(model)) someNode(tree, (node) => node.kind === "piecewise" && !functions.add(node.fn));
  return [
    String(model),
    ...Array.from(functions, ({ surface }) => `${surface.points.join(";")} ${surface.values}`),
  ].join("\n");
}

/** `undefined` for a line that was cut off. */
function parsed(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

function isNumbers(list: unknown): list is number[] {
  return Array.isArray(list) && list.every(Number.isFinite);
}

function isResult(result: unknown): boolean {
  const fields = typeof result === "object" && result !== null ? Object.values(result) : [result];
  return fields.every((field) => field === null || typeof field === "number");
}

export class JournalKeeper {
  earlier: Entry[] = [];
  warnings: Diagnostic[] = [];

  private constructor(
    private readonly journal: Journal,
    private readonly functionCount: number,
    private readonly columnCount: number,
  ) {}

  /** Reads what is there. A journal that is refused is left as it was. */
  static async open(journal: Journal, model: Model, simulators: readonly Simulator[]): Promise<JournalKeeper> {
    if (typeof journal.read !== "function" || typeof journal.append !== "function")
      throw new ModelError("journal must have read and append methods; sppa/node has journalFile(path)");
    const [ofModel, code] = await Promise.all([digestOf(textOf(model)), digestOf(simulators.join("\n"))]);
    const keeper = new JournalKeeper(journal, simulators.length, model.view.columns.count);
    keeper.resume({ format: FORMAT, version: VERSION, model: ofModel, code });
    return keeper;
  }

  write(entry: Entry): void {
    this.journal.append(`${JSON.stringify(entry)}\n`);
  }

  private resume(own: Heading): void {
    const text: unknown = this.journal.read() ?? "";
    if (typeof text !== "string") throw new ModelError("a journal's read must give its text at once, as a string");
    const lines = text.split(/\r\n?|\n/);
    const ownLine = JSON.stringify(own);
    const first = lines.findIndex((line) => line === ownLine || !ownLine.startsWith(line.trim()));
    if (first >= 0) this.beginAt(parsed(lines[first]), own, first);
    for (let at = first + 1; first >= 0 && at < lines.length; at++) this.readLine(parsed(lines[at]), own, at);
    // If every call threw, the function was broken, and none of them is to be believed.
    const isAfresh = !this.earlier.some((entry) => "args" in entry && entry.error === undefined);
    if (isAfresh) this.beginAt(own, own, lines.length);
    // A line that was cut off is ended, so that it does not spoil the next.
    this.journal.append((lines.at(-1) === "" ? "" : "\n") + (isAfresh ? `${ownLine}\n` : ""));
  }

  /** A heading sets aside all that came before it. */
  private beginAt(heading: unknown, own: Heading, at: number): void {
    const { format, version, model, code } = Object(heading) as Partial<Heading>;
    if (format !== FORMAT) this.refuse("this is not a journal of sppa; name a new file", at);
    if (version !== VERSION)
      this.refuse(`the journal has version ${JSON.stringify(version)}, and this sppa reads ${VERSION}`, at);
    if (model !== own.model)
      this.refuse("the journal is of another model, or of other data; name a new file, or delete this one", at);
    const message = "the source of a black box has changed, and the journal's values are used all the same";
    this.warnings = code === own.code ? [] : [{ message, file: this.journal.name }];
    this.earlier = [];
  }

  private readLine(found: unknown, own: Heading, at: number): void {
    if (found === undefined) return;
    const { point, function: index, args, result, error, format } = Object(found);
    const isFunction = Number.isInteger(index) && index >= 0 && index < this.functionCount;
    if (format === FORMAT) this.beginAt(found, own, at);
    else if (isNumbers(point) && point.length === this.columnCount) this.earlier.push({ point });
    else if (isFunction && isNumbers(args) && isResult(result))
      this.earlier.push({ function: index, args, result, error });
    else this.refuse("this line is no call and no point of the model; delete it to go on", at);
  }

  private refuse(message: string, at: number): never {
    throw new ModelError(message, { file: this.journal.name, line: at + 1, column: 1 });
  }
}
