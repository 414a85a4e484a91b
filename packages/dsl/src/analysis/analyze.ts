/** Analysis: the names and types of a model, and all that is wrong with them. It needs no data and builds nothing. */

import type { Diagnostic, Member, Model } from "@sppa/core";
import type { DataBlock } from "../data/scanner.js";
import type { TargetLookup } from "../data/supplied.js";
import { Findings } from "../findings.js";
import type { MemberSet } from "../sets/member-set.js";
import { Source, type Span } from "../source.js";
import type { Binding, Declared } from "../syntax/bindings.js";
import { parseFile } from "../syntax/parser.js";
import type { Name, Statement } from "../syntax/tree.js";
import { Checker, type Surroundings } from "./checker.js";
import { readBlocks, targetLookup } from "./data.js";
import { OptionReader } from "./options.js";
import { resolveNames } from "./resolve.js";
import { checkStatement } from "./statements.js";

/** What analysis finds. If it has reported no error, compilation can take all of it for granted. */
export interface Program {
  /** Each reference and call in them has its `binding`. */
  readonly statements: readonly Statement[];
  readonly declarations: readonly Declared[];
  readonly byName: ReadonlyMap<string, Declared>;
  /** The references and calls that were resolved, and the names that introduce an index. */
  readonly uses: readonly (Name & { readonly binding?: Binding })[];
  readonly templateValues: readonly (Member | MemberSet)[];
  readonly options: Model["options"];
  readonly warnings: readonly Diagnostic[];
}

export function analyzeStatements(
  source: Source,
  statements: readonly Statement[],
  surroundings: Surroundings,
  problems: Findings,
): Program {
  const { declarations, byName, declaredBy, uses } = resolveNames(source, statements, problems);
  const checker = new Checker(source, problems, surroundings);
  const optionReader = new OptionReader();
  for (const [position, statement] of statements.entries()) {
    const declared = declaredBy[position].find(({ isBroken }) => !isBroken);
    const before = problems.count;
    checker.current = declared;
    if (checker.degrees.size > 0) checker.degrees = new Map();
    problems.attempt(source, statement, () => checkStatement(checker, statement, optionReader));
    if (declared && problems.count > before) declared.hasErrors = true;
  }
  const { templateValues, warnings } = checker;
  return { statements, declarations, byName, uses, templateValues, options: optionReader.options, warnings };
}

export interface AnalyzeOptions extends Pick<Surroundings, "functions"> {
  /** The name that diagnostics give the text. */
  readonly file?: string;
}

/** A name in the text, with the span of the name alone, and what it stands for. */
export interface ResolvedName extends Name {
  readonly binding: Binding;
}

/** Each list is in source order. */
export interface Analysis {
  readonly statements: readonly Statement[];
  readonly declarations: readonly Declared[];
  readonly references: readonly ResolvedName[];
  /** The statements of the data section. */
  readonly data: readonly Span[];
  /** The first members that they give a set of single members. */
  membersOf(set: string, most: number): Member[];
  /** The errors. */
  readonly diagnostics: readonly Diagnostic[];
  readonly warnings: readonly Diagnostic[];
}

/** Analyzes the text of a model, and reads its data section for errors. No text makes it throw. */
export function analyze(text: string, { file, functions }: AnalyzeOptions = {}): Analysis {
  const source = new Source(text, file);
  const problems = new Findings([file], Infinity);
  const parsed = parseFile(source, problems);
  const program = analyzeStatements(source, parsed.statements, { functions }, problems);
  return analysisOf(source, program, parsed.data, problems);
}

/** Reads the data statements, whose names count as uses too. */
export function analysisOf(
  source: Source,
  {
    statements,
    declarations,
    byName,
    uses,
    ...program
  }: Pick<Program, "statements" | "declarations" | "byName" | "uses" | "warnings">,
  blocks: readonly DataBlock[],
  problems: Findings,
): Analysis {
  const warnings = [...program.warnings];
  const references: ResolvedName[] = [];
  for (const { name, start, binding } of uses)
    if (binding) references.push({ name, start, end: start + name.length, binding });
  const lookup = targetLookup(source, byName);
  const noting: TargetLookup = (name, fail, start) => {
    const binding = byName.get(name);
    if (binding && start !== undefined) references.push({ name, start, end: start + name.length, binding });
    return lookup(name, fail);
  };
  const layer = readBlocks(blocks, noting, problems, (warning) => warnings.push(warning));
  references.sort((a, b) => a.start - b.start);
  const membersOf = (set: string, most: number): Member[] => {
    const [members] = layer.byName.get(set)?.values ?? [];
    if (typeof members !== "object" || members.dimension !== 1) return [];
    return Array.from({ length: Math.min(most, members.size) }, (_, at) => members.at(at, 0));
  };
  const data = blocks.map(({ start, end }) => ({ start, end }));
  return { statements, declarations, references, data, membersOf, diagnostics: problems.inSourceOrder(), warnings };
}
