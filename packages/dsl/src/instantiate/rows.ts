import { type Expression, ModelError } from "@sppa/core";
import { degreeOf, isConstant } from "../analysis/degree.js";
import { compileCondition, compileRelation } from "../compile/conditions.js";
import { Domain } from "../compile/domain.js";
import { Accumulator, compileLinear, compileLinearNode } from "../compile/linear.js";
import { certainLoops } from "../compile/reductions.js";
import { isRegrouped } from "../compile/rounding.js";
import type { Scope } from "../compile/scope.js";
import type { ConstraintSymbol } from "../compile/symbols.js";
import { compileTree } from "../compile/trees.js";
import { compileNumber } from "../compile/typed.js";
import type { StatementOf, Syntax, SyntaxOf } from "../syntax/tree.js";
import type { Context, Step } from "./context.js";

function isFlat(scope: Scope, { operands, relations }: SyntaxOf<"comparison">): boolean {
  if (relations.some((relation) => relation === "<" || relation === ">" || relation === "!=")) return false;
  if (operands.length === 3 && !(isConstant(scope, operands[0]) && isConstant(scope, operands[2]))) return false;
  return operands.every((operand) => degreeOf(scope, operand) !== "nonlinear");
}

/** A linear relation, written straight into the row table with its constants moved into the bounds. */
function compileFlatRow(scope: Scope, syntax: SyntaxOf<"comparison">): () => void {
  const { rows } = scope.builder;
  const { operands } = syntax;
  const [relation] = syntax.relations;
  const into = new Accumulator(rows);
  const regrouped = operands.some((operand) => isRegrouped(scope, operand));
  const asWritten = regrouped ? compileRelation(scope, syntax) : undefined;
  const close = (lower: number, upper: number): void => {
    if (!(lower < Infinity && upper > -Infinity))
      throw scope.error(syntax, "no finite value can meet this infinite bound");
    if (asWritten && into.gauge.losesTerms) rows.addCondition(asWritten());
    else rows.endLinearRow(lower, upper, regrouped);
  };
  if (operands.length === 3) {
    const first = compileNumber(scope, operands[0]);
    const body = compileLinear(scope, operands[1], into);
    const last = compileNumber(scope, operands[2]);
    const [lower, upper] = relation === "<=" ? [first, last] : [last, first];
    return () => {
      into.clearConstant();
      body();
      close(into.lessConstant(lower()), into.lessConstant(upper()));
    };
  }
  const [left, right] = operands.map((operand) => compileLinear(scope, operand, into));
  return () => {
    into.clearConstant();
    into.scale = 1;
    left();
    into.scale = -1;
    right();
    const bound = 0 - into.constant;
    close(relation === "<=" ? -Infinity : bound, relation === ">=" ? Infinity : bound);
  };
}

function compileRow(scope: Scope, body: Syntax): () => void {
  if (body.kind === "comparison" && isFlat(scope, body)) return compileFlatRow(scope, body);
  const build = body.kind === "comparison" ? compileRelation(scope, body) : compileCondition(scope, body);
  return () => scope.builder.rows.addCondition(build());
}

/** Adds to an error which entry of an indexed statement met it. */
function naming(error: unknown, entry: string): unknown {
  if (!(error instanceof ModelError)) return error;
  return new ModelError(error.diagnostics.map((found) => ({ ...found, message: `${found.message} (in ${entry})` })));
}

export function declareConstraint({ scope }: Context, statement: StatementOf<"constraint">): Step {
  const { name } = statement;
  const domain = new Domain(scope, statement);
  const addRow = compileRow(scope, statement.body);
  const symbol: ConstraintSymbol = { kind: "constraint", name, span: statement, domain, firstRow: -1 };
  scope.symbols.set(name, symbol);
  const addNamedRow = (position: number): void => {
    try {
      addRow();
    } catch (error) {
      throw domain.arity > 0 ? naming(error, domain.nameAt(position)) : error;
    }
  };
  const innerLoops = certainLoops(scope, statement.body);
  return () => {
    const space = domain.space();
    const first = scope.model.view.rows.count;
    try {
      domain.visit(addNamedRow, innerLoops);
    } catch (error) {
      scope.builder.rows.truncate(first);
      throw error;
    }
    symbol.firstRow = first;
    scope.builder.declareConstraints(name, space, scope.source.locate(statement.start));
  };
}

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

/** The first objective is the one that is optimized. */
export function declareObjective({ scope }: Context, statement: StatementOf<"objective">): Step {
  const { name, sense, body } = statement;
  const { model } = scope;
  const domain = new Domain(scope, statement);
  const build = compileObjective(scope, body);
  const addedConstant = compileAddedConstant(scope, body);
  const built = new Map<number, Expression>();
  const valueAt = (position: number): Expression => {
    domain.bind(position);
    const expression = built.get(position) ?? build();
    built.set(position, expression);
    return expression;
  };
  scope.symbols.set(name, { kind: "objective", name, span: statement, domain, valueAt });
  return () => {
    const { size } = domain.space();
    const isFirst = model.objective === undefined && size > 0;
    if (isFirst) {
      model.objective = {
        name: domain.nameAt(0),
        sense,
        expr: valueAt(0),
        addedConstant: addedConstant?.(),
        location: scope.source.locate(statement.start),
      };
    }
    if (size > (isFirst ? 1 : 0))
      scope.warn(statement, `only the first objective, ${model.objective?.name}, is optimized`);
  };
}
