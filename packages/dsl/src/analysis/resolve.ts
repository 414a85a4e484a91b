/** The first pass: what each statement declares, and which names each of its parts sees. */

import { unreachable } from "@sppa/core";
import type { Findings } from "../findings.js";
import type { Source } from "../source.js";
import type { Declared, DeclaredKind } from "../syntax/bindings.js";
import { attributesOf, declaredName, plainName } from "../syntax/forms.js";
import type { Declaration, Heading, Name, Statement, Use } from "../syntax/tree.js";
import { Names } from "./names.js";

export interface Resolution {
  /** In source order, with those that repeat a name. */
  readonly declarations: readonly Declared[];
  /** The declaration that each name has at the end of the file. */
  readonly byName: ReadonlyMap<string, Declared>;
  /** For each statement, what it declares. */
  readonly declaredBy: readonly (readonly Declared[])[];
  readonly uses: Use[];
}

/** The attributes that take a word or a plain number, and no expression. */
const LITERAL_ATTRIBUTES: ReadonlySet<string> = new Set(["triangulation", "formulation", "axes", "repeats", "dimen"]);

export function declaration({ name, start, end }: Name, kind: Declared["kind"], isBroken: boolean): Declared {
  return {
    kind,
    name,
    start,
    end,
    isBroken,
    hasErrors: isBroken,
    isAfterSolve: false,
    arity: undefined,
    type: undefined,
    isComputed: false,
    hasVariables: false,
    isCondition: false,
  };
}

/** A declaration inside `for` is an error, and counts as broken. */
export function declarationsIn(statement: Statement, isInner = false): Declared[] {
  if (statement.kind === "broken") return statement.declares.map((name) => declaration(name, name.kind, true));
  if (statement.kind === "for") return statement.body.flatMap((inner) => declarationsIn(inner, true));
  if (declaredName(statement) === undefined) return [];
  return [declaration(statement as Name, statement.kind as DeclaredKind, isInner)];
}

/** A parameter is in reach in all its attributes, a set in its definition, and any other name only after them. */
function resolveAttributes(names: Names, statement: Declaration, declare: () => void): void {
  const supersets = statement.kind === "set" ? attributesOf(statement, "within", "in") : [];
  for (const { value } of supersets) names.expression(value);
  if (statement.kind === "set" || statement.kind === "param") declare();
  for (const attribute of statement.attributes) {
    if (!supersets.includes(attribute) && !LITERAL_ATTRIBUTES.has(attribute.keyword)) names.expression(attribute.value);
  }
  for (const { indexing, target, amount } of statement.placements)
    names.within(indexing, () => names.expressions([target, amount]));
  resolveSuffixPhrases(names, statement);
}

function resolveSuffixPhrases(names: Names, { suffixes = [] }: Heading): void {
  for (const { value } of suffixes) names.expression(value);
}

/** `declare` brings the statement's own name into reach. */
export function resolveStatement(names: Names, statement: Statement, declare: () => void): void {
  switch (statement.kind) {
    case "set":
    case "param":
    case "var":
    case "interval":
    case "piecewise":
      names.within(statement.indexing, () => resolveAttributes(names, statement, declare));
      break;
    case "constraint":
    case "objective":
      names.within(statement.indexing, () => {
        names.expression(statement.body);
        resolveSuffixPhrases(names, statement);
      });
      break;
    case "function":
      declare();
      names.parameters(statement.name, statement.parameters);
      names.expression(statement.body);
      break;
    case "check":
      names.within(statement.indexing, () => names.expression(statement.condition));
      break;
    case "printf":
    case "display":
      if (statement.kind === "printf") names.expression(statement.redirect?.file);
      names.within(statement.indexing, () => names.expressions(statement.items));
      break;
    case "for":
      names.within(statement.indexing, () => {
        for (const inner of statement.body) {
          if (declaredName(inner) === undefined) resolveStatement(names, inner, declare);
        }
      });
      break;
    case "let":
    case "fix":
      names.within(statement.indexing, () => {
        const { target, value } = statement;
        if (target.kind === "reference") {
          names.target(target);
          names.expressions(target.subscripts);
        }
        names.expression(value);
      });
      break;
    case "tableInput":
      names.expressions(statement.driver);
      for (const use of [statement.set, ...statement.fields.map(({ value }) => plainName(value))]) {
        if (use) names.target(use);
      }
      break;
    case "tableOutput":
      names.expressions(statement.driver);
      names.within(statement.indexing, () => names.expressions(statement.fields.map(({ value }) => value)));
      break;
    case "broken":
      names.isIncomplete ||= statement.mayDeclareAny;
      break;
    case "option": {
      const { swallowed } = statement;
      if (swallowed) for (const name of swallowed.names) names.swallowed.set(name, swallowed.missingSemicolon);
      break;
    }
    case "solve":
      break;
    default:
      unreachable(statement);
  }
}

export function resolveNames(source: Source, statements: readonly Statement[], problems: Findings): Resolution {
  const declaredBy = statements.map((statement) => declarationsIn(statement));
  const declarations = declaredBy.flat();
  const names = new Names(source, problems, declarations);
  for (const [position, statement] of statements.entries()) resolveAndDeclare(names, statement, declaredBy[position]);
  return { declarations, byName: names.declared, declaredBy, uses: names.uses };
}

/** `declares` is what the statement declares. */
export function resolveAndDeclare(names: Names, statement: Statement, declares: readonly Declared[]): void {
  const { source, problems, declared: byName } = names;
  const own = declares.find(({ isBroken }) => !isBroken);
  // A broken declaration is partly a guess, so it neither displaces another nor makes a later one a repeat.
  for (const declared of declares) {
    if (declared.isBroken && !byName.has(declared.name)) byName.set(declared.name, declared);
  }
  const earlier = own && byName.get(own.name);
  const first = earlier?.isBroken ? undefined : earlier;
  const before = problems.count;
  if (first) names.report(statement, `${first.name} is already declared on ${source.lineOf(first, statement)}`);
  const declare = (): void => {
    if (own) byName.set(own.name, own);
  };
  names.startStatement();
  problems.attempt(source, statement, () => resolveStatement(names, statement, declare));
  if (own === undefined) return;
  own.hasErrors = problems.count > before;
  byName.set(own.name, first ?? own);
}
