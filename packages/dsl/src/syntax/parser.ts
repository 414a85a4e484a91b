import { ModelError } from "@sppa/core";
import { type DataBlock, findDataBlock } from "../data/scanner.js";
import type { Problems, Source } from "../source.js";
import { matchChunks, outlinesOf } from "./chunks.js";
import { Matcher } from "./matcher.js";
import { splitStatement } from "./splitter.js";
import { StatementBuilder } from "./statement-builder.js";
import { explainMismatch } from "./syntax-errors.js";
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

/** Reads the statements and data of a file. After a syntax error it goes on with the next statement. */
export function parseFile(source: Source, problems: Problems, settings: ParserSettings = {}): ParsedFile {
  const { interpolations = new Map<number, number>() } = settings;
  const statements: Statement[] = [];
  const data: DataBlock[] = [];
  const matcher = Matcher.shared();
  const read = (from: number): Token => readToken(source, from, interpolations);
  let inData = settings.isData ?? false;
  let offset = 0;

  const parseStatement = (): void => {
    const { tokens, end, fault } = splitStatement(read, offset);
    offset = end;
    if (fault) throw source.error(fault.span, fault.message);
    const pieces = tokens[0].outline === "option" ? tokens : matchChunks(source, matcher, tokens);
    const shape = matcher.match(outlinesOf(source, pieces), "Statement");
    if (shape) {
      statements.push(new StatementBuilder(source, pieces).statement(shape));
      return;
    }
    const { diagnostic, resumeAt } = explainMismatch(source, matcher, pieces);
    offset = resumeAt ?? end;
    throw new ModelError([diagnostic]);
  };

  for (let first = read(0); first.kind !== "end"; first = read(offset)) {
    const second = read(first.end);
    const word = first.kind === "name" && (second.outline === ";" || second.kind === "end") ? first.text : "";
    if (word === "end") break;
    if (first.outline === ";") offset = first.end;
    else if (word === "data" || word === "model") {
      inData = word === "data";
      offset = second.end;
    } else if (inData && ["set", "param", "var"].includes(first.outline)) {
      const block = findDataBlock(source, first.start);
      data.push(block);
      offset = block.end;
    } else problems.attempt(source, first, parseStatement);
  }
  return { source, statements, data };
}
