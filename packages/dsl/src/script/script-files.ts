/** The texts of a script's files, and their items with spans that tell the file. */
import { ModelError } from "@sppa/core";
import { decodeText } from "../data/decode.js";
import type { Findings } from "../findings.js";
import type { JoinedSource } from "../joined-source.js";
import { Source } from "../source.js";
import { ScriptReader } from "./syntax/reader.js";
import type { Item } from "./syntax/tree.js";

/** Files inside one another, of which each runs the next. */
export const MAX_FILE_DEPTH = 50;

export function tooDeep(): ModelError {
  return new ModelError(
    `files run one another more than ${MAX_FILE_DEPTH} deep, which is the limit; does one run itself?`,
  );
}

export class ScriptFiles {
  /** By path, the latest text. A file that is run again and again is joined to the source once. */
  private readonly sources = new Map<string, Source>();

  constructor(
    private readonly main: JoinedSource,
    private readonly problems: Findings,
    private readonly bytesOf: (path: string) => Uint8Array,
  ) {}

  sourceOf(path: string, bytes = this.bytesOf(path)): Source {
    const text = decodeText(bytes);
    if (text.includes("\0")) throw new ModelError(`${path} is not a text file`);
    const known = this.sources.get(path);
    const source = known?.text === text ? known : new Source(text, path);
    this.sources.set(path, source);
    return source;
  }

  *itemsOf(source: Source, isData: boolean, isDeclared: (name: string) => boolean, depth = 0): Generator<Item> {
    const reader = new ScriptReader(source, this.problems, isData, isDeclared);
    for (let item = reader.next(); item; item = reader.next()) {
      const { block, ...head } = { block: undefined, ...item };
      const [placed] = source === this.main ? [item] : this.main.adopt(source, [head as Item]);
      yield item.kind === "data" ? ({ ...placed, block } as Item) : this.withInclusions(placed, depth, true);
    }
  }

  /** Inside a compound command, `include` stands for the file's text, which so sees the indices of the loops around it. */
  private withInclusions(item: Item, depth: number, isOutermost = false): Item {
    const inner = (one: Item): Item => this.withInclusions(one, depth);
    if (item.kind === "block") return { ...item, body: item.body.map(inner) };
    if (item.kind === "if")
      return { ...item, consequence: inner(item.consequence), otherwise: item.otherwise && inner(item.otherwise) };
    if (item.kind === "loop" || item.kind === "repeat") return { ...item, body: inner(item.body) };
    if (isOutermost || item.kind !== "run" || item.word !== "include" || item.file.kind !== "string") return item;
    const { value: path } = item.file;
    const body: Item[] = [];
    this.problems.attempt(this.main, item, () => {
      if (depth >= MAX_FILE_DEPTH) throw tooDeep();
      for (const one of this.itemsOf(this.sourceOf(path), false, () => true, depth + 1))
        body.push(this.withInclusions(one, depth + 1));
    });
    return { kind: "block", body, start: item.start, end: item.end };
  }
}
