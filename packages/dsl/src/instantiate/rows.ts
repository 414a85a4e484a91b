import { type Condition, ModelError } from "@sppa/core";
import { degreeOf, isConstant } from "../analysis/degree.js";
import { compileComplements } from "../compile/complements.js";
import { compileCondition, compileRelation } from "../compile/conditions.js";
import { Domain } from "../compile/domain.js";
import { Accumulator, compileLinear } from "../compile/linear.js";
import { certainLoops } from "../compile/reductions.js";
import { isRegrouped } from "../compile/rounding.js";
import type { Scope } from "../compile/scope.js";
import type { ConstraintSymbol } from "../compile/symbols.js";
import { ToCome } from "../compile/to-come.js";
import { compileNumber } from "../compile/typed.js";
import type { StatementOf, Syntax, SyntaxOf } from "../syntax/tree.js";
import type { Context, Step } from "./context.js";
import { compileSuffixPhrases } from "./suffix-phrases.js";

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

/** The body of a constraint as a tree. */
export function compileWhole(scope: Scope, body: Syntax): () => Condition {
  if (body.kind === "complements") return compileComplements(scope, body);
  return body.kind === "comparison" ? compileRelation(scope, body) : compileCondition(scope, body);
}

function compileRow(scope: Scope, body: Syntax): () => void {
  if (body.kind === "comparison" && isFlat(scope, body)) return compileFlatRow(scope, body);
  const build = compileWhole(scope, body);
  return () => scope.builder.rows.addCondition(build());
}

/** Adds to an error which entry of an indexed statement met it. */
function naming(error: unknown, entry: string): unknown {
  if (!(error instanceof ModelError)) return error;
  return new ModelError(error.diagnostics.map((found) => ({ ...found, message: `${found.message} (in ${entry})` })));
}

export function declareConstraint({ scope }: Context, statement: StatementOf<"constraint">): Step {
  const { name } = statement;
  const { builder } = scope;
  const domain = new Domain(scope, statement);
  const toCome = new ToCome();
  const addRow = scope.awaiting(toCome, () => compileRow(scope, statement.body));
  const addNamedRow = (position: number): void => {
    try {
      toCome.position = position;
      addRow();
    } catch (error) {
      throw domain.arity > 0 ? naming(error, domain.nameAt(position)) : error;
    }
  };
  const innerLoops = certainLoops(scope, statement.body);
  const addRows = (): void => {
    toCome.gather();
    domain.visit(addNamedRow, innerLoops);
  };
  const symbol: ConstraintSymbol = {
    kind: "constraint",
    name,
    span: statement,
    domain,
    firstRow: -1,
    toCome,
    suffixes: compileSuffixPhrases(scope, statement, domain),
    rebuild() {
      builder.replaceRows(symbol.firstRow, addRows);
      return true;
    },
  };
  scope.symbols.set(name, symbol);
  return () => {
    const space = domain.space();
    const first = scope.model.view.rows.count;
    try {
      addRows();
    } catch (error) {
      builder.rows.truncate(first);
      throw error;
    }
    symbol.firstRow = first;
    builder.declareConstraints(name, space, scope.source.locate(statement.start));
  };
}
