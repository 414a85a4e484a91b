import {
  areRanked,
  checkedObjectiveOptions,
  type Expression,
  ModelError,
  OBJECTIVE_SUFFIXES,
  type Objective,
  type ObjectiveOptions,
} from "@sppa/core";
import { degreeOf, isConstant } from "../analysis/degree.js";
import { placed } from "../compile/builtins.js";
import { Domain } from "../compile/domain.js";
import { compileLinearNode } from "../compile/linear.js";
import { isRegrouped } from "../compile/rounding.js";
import type { Scope } from "../compile/scope.js";
import type { ObjectiveSymbol } from "../compile/symbols.js";
import { ToCome } from "../compile/to-come.js";
import { compileTree } from "../compile/trees.js";
import { compileNumber } from "../compile/typed.js";
import { AlreadyReported } from "../source.js";
import type { StatementOf, Syntax } from "../syntax/tree.js";
import type { Context, Step } from "./context.js";
import { compileSuffixPhrases } from "./suffix-phrases.js";

function compileObjective(scope: Scope, body: Syntax): () => Expression {
  if (degreeOf(scope, body) === "nonlinear") return compileTree(scope, body);
  return compileLinearNode(scope, body, isRegrouped(scope, body) ? compileTree(scope, body) : undefined);
}

/** The number, or the parameter, that an objective adds to all the rest. */
function compileAddedConstant(scope: Scope, body: Syntax): (() => number) | undefined {
  if (body.kind !== "sum") return undefined;
  const isPlain = (term: Syntax): boolean =>
    term.kind === "negation" ? isPlain(term.operand) : term.kind === "number" || term.kind === "reference";
  const at = [body.terms.length - 1, 0].find((k) => isPlain(body.terms[k]) && isConstant(scope, body.terms[k]));
  if (at === undefined) return undefined;
  const value = compileNumber(scope, body.terms[at]);
  return () => body.signs[at] * value();
}

/** `read` gives the value of a suffix, if it has one. */
export function objectiveOptions(name: string, read: (suffix: string) => number | undefined): ObjectiveOptions {
  const entries = Object.entries(OBJECTIVE_SUFFIXES).map(([option, suffix]) => [option, read(suffix)]);
  return checkedObjectiveOptions(name, Object.fromEntries(entries.filter(([, value]) => value !== undefined)));
}

function objectiveSymbolsOf({ symbols }: Scope): ObjectiveSymbol[] {
  return [...symbols.values()].filter((symbol) => symbol.kind === "objective");
}

export function declareObjective({ scope, declared }: Context, statement: StatementOf<"objective">): Step {
  const { name, sense, body } = statement;
  const domain = new Domain(scope, statement);
  const toCome = new ToCome();
  const build = scope.awaiting(toCome, () => compileObjective(scope, body));
  const addedConstant = compileAddedConstant(scope, body);
  const suffixes = compileSuffixPhrases(scope, statement, domain);
  const owner = scope.dependencies.current;
  const built = new Map<number, Expression>();
  const valueAt = (position: number): Expression => {
    const known = built.get(position);
    if (known) return known;
    if (built.size === 0) toCome.gather();
    domain.bind(position);
    toCome.position = position;
    const expression = build();
    if (built.size === 0) owner.onChange(() => built.clear());
    built.set(position, expression);
    return expression;
  };
  const objectiveAt = (position: number): Objective => {
    const entry = domain.nameAt(position);
    const expr = valueAt(position);
    const options = placed(scope, statement, () =>
      objectiveOptions(entry, (suffix) => suffixes.get(suffix)?.(position)),
    );
    domain.bind(position);
    const location = scope.source.locate(statement.start);
    return { name: entry, sense, expr, addedConstant: addedConstant?.(), location, ...options };
  };
  const symbol: ObjectiveSymbol = {
    kind: "objective",
    name,
    span: statement,
    domain,
    toCome,
    suffixes,
    valueAt,
    objectiveAt,
  };
  const earlier = objectiveSymbolsOf(scope);
  scope.symbols.set(name, symbol);
  return () => {
    if (declared(name).awaitsTerms && toCome.givers.length === 0)
      scope.warn(statement, `no variable gives ${name} a term with \`obj\`; an expression would follow a \`:\``);
    const hasEntries = ({ domain: entries }: ObjectiveSymbol): boolean => entries.space().size > 0;
    if (hasEntries(symbol) && !earlier.some(hasEntries)) scope.model.objective = objectiveAt(0);
  };
}

/** Builds the other objectives, once all else is built. One that lacks data spoils only a solve that needs it. */
export function listObjectives(scope: Scope): void {
  const { model, builder, source } = scope;
  const symbols = objectiveSymbolsOf(scope);
  const isEachNeeded = symbols.some(({ suffixes }) => suffixes.size > 0);
  const objectives: Objective[] = [];
  const unbuilt = new Map<string, ModelError>();
  for (const { domain, objectiveAt } of symbols) {
    for (let position = 0; position < domain.members().size; position++) {
      try {
        scope.effort.startStatement();
        objectives.push(objectiveAt(position));
      } catch (error) {
        const cause = error instanceof AlreadyReported ? error.cause : error;
        if (isEachNeeded || !(cause instanceof ModelError)) throw error;
        unbuilt.set(domain.nameAt(position), cause);
      }
    }
  }
  builder.setObjectives(objectives, unbuilt);
  if (areRanked(objectives) || model.options.objective !== undefined) return;
  let count = 0;
  for (const { span, domain } of symbols) {
    const { size } = domain.members();
    count += size;
    if (count > 1 && size > 0)
      builder.warnOfIgnoredObjective(
        source.diagnostic(span, `only the first objective, ${objectives[0].name}, is optimized`),
      );
  }
}
