import { type DataBlock, findDataBlock } from "../data/scanner.js";
import type { Findings } from "../findings.js";
import type { Source } from "../source.js";
import { brokenStatement, resembles } from "./recovery.js";
import { StatementParser } from "./statement-parser.js";
import { readToken, type Token } from "./tokens.js";
import type { Statement } from "./tree.js";

export interface ParsedFile {
  readonly source: Source;
  readonly statements: readonly Statement[];
  readonly data: readonly DataBlock[];
}

export interface ParserSettings {
  /** Whether the text starts in its data section, as a `.dat` file does. */
  readonly isData?: boolean;
  /** The position of each of a template's values, by its offset in the text. */
  readonly interpolations?: ReadonlyMap<number, number>;
}

const DATA_WORDS: readonly string[] = ["set", "param", "var"];

/** Reads the statements and data of a file. A statement with a syntax error is reported, and stands as "broken". */
export function parseFile(source: Source, problems: Findings, settings: ParserSettings = {}): ParsedFile {
  const { interpolations = new Map<number, number>() } = settings;
  const statements: Statement[] = [];
  const data: DataBlock[] = [];
  const read = (from: number): Token => readToken(source, from, interpolations);
  const parser = new StatementParser(source, problems, read);
  let inData = settings.isData ?? false;
  let offset = 0;

  for (let first = read(0); first.kind !== "end"; first = read(offset)) {
    if (problems.isFull) {
      statements.push(brokenStatement(source, { start: first.start, end: source.text.length }, []));
      break;
    }
    const second = read(first.end);
    const word = first.kind === "name" && (second.outline === ";" || second.kind === "end") ? first.text : "";
    if (word === "end") break;
    if (first.outline === ";") offset = first.end;
    else if (word === "data" || word === "model") {
      inData = word === "data";
      offset = second.end;
    } else if (first.outline === "data" && DATA_WORDS.includes(second.outline)) {
      problems.add(source.diagnostic({ start: first.end, end: first.end }, "missing `;` at the end of this statement"));
      inData = true;
      offset = first.end;
    } else if (inData && DATA_WORDS.includes(first.outline)) {
      const block = findDataBlock(source, first.start);
      data.push(block);
      offset = block.end;
    } else {
      const { statement, end } = parser.parse(offset);
      statements.push(statement);
      inData ||= word !== "" && resembles(first, "data");
      offset = end;
    }
  }
  return { source, statements, data };
}
