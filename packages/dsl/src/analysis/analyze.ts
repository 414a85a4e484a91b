/** Analysis: the names and types of a model, and all that is wrong with them. It needs no data and builds nothing. */

import type { Diagnostic, Member, Model } from "@sppa/core";
import { Findings } from "../findings.js";
import type { MemberSet } from "../sets/member-set.js";
import { Source } from "../source.js";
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

/** Plain data, with each list in source order. */
export interface Analysis {
  readonly statements: readonly Statement[];
  readonly declarations: readonly Declared[];
  readonly references: readonly ResolvedName[];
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
  const { statements, declarations } = program;
  const warnings = [...program.warnings];
  readBlocks(parsed.data, targetLookup(source, program.byName), problems, (warning) => warnings.push(warning));
  const references = program.uses.flatMap(({ name, start, binding }) =>
    binding ? { name, start, end: start + name.length, binding } : [],
  );
  references.sort((a, b) => a.start - b.start);
  return { statements, declarations, references, diagnostics: problems.inSourceOrder(), warnings };
}
