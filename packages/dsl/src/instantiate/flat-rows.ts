/** Linear relations, written straight into the row table with their constants moved into the bounds. */
import type { RowBounds } from "@sppa/core";
import { degreeOf, isConstant } from "../analysis/degree.js";
import { compileRelation } from "../compile/conditions.js";
import type { Dependent } from "../compile/dependencies.js";
import { Accumulator, compileLinear } from "../compile/linear.js";
import { isRegrouped } from "../compile/rounding.js";
import type { Scope } from "../compile/scope.js";
import { compileNumber } from "../compile/typed.js";
import type { SyntaxOf } from "../syntax/tree.js";

/** The side of a relation that has no variables, which can be computed again without the terms. */
interface ConstantSide {
  /** Hears of changes to what the other side reads. */
  readonly ofTerms: Dependent;
  /** False once a row has had a constant among its terms, or has had to be kept as a tree. */
  standsAlone: boolean;
  write(sides: RowBounds, position: number): void;
}

export interface CompiledRow {
  add(): void;
  readonly side?: ConstantSide;
}

export function isFlat(scope: Scope, { operands, relations }: SyntaxOf<"comparison">): boolean {
  if (relations.some((relation) => relation === "<" || relation === ">" || relation === "!=")) return false;
  if (operands.length === 3 && !(isConstant(scope, operands[0]) && isConstant(scope, operands[2]))) return false;
  return operands.every((operand) => degreeOf(scope, operand) !== "nonlinear");
}

export function compileFlatRow(scope: Scope, syntax: SyntaxOf<"comparison">): CompiledRow {
  const { rows } = scope.builder;
  const { operands } = syntax;
  const [relation] = syntax.relations;
  const into = new Accumulator(rows);
  const regrouped = operands.some((operand) => isRegrouped(scope, operand));
  const asWritten = regrouped ? compileRelation(scope, syntax) : undefined;
  const requireFinite = (lower: number, upper: number): void => {
    if (!(lower < Infinity && upper > -Infinity))
      throw scope.error(syntax, "no finite value can meet this infinite bound");
  };
  /** False where the row is kept as a tree. */
  const close = (lower: number, upper: number): boolean => {
    requireFinite(lower, upper);
    const staysFlat = !(asWritten && into.gauge.losesTerms);
    if (staysFlat) rows.endLinearRow(lower, upper, regrouped);
    else rows.addCondition(asWritten());
    return staysFlat;
  };
  if (operands.length === 3) {
    const first = compileNumber(scope, operands[0]);
    const body = compileLinear(scope, operands[1], into);
    const last = compileNumber(scope, operands[2]);
    const [lower, upper] = relation === "<=" ? [first, last] : [last, first];
    const add = (): void => {
      into.clearConstant();
      body();
      close(into.lessConstant(lower()), into.lessConstant(upper()));
    };
    return { add };
  }

  const parts = operands.map((operand) => scope.dependencies.part(() => compileLinear(scope, operand, into)));
  const constantAt = operands.findLastIndex((operand) => isConstant(scope, operand));
  const addOperand = (at: number): void => {
    into.scale = at === 0 ? 1 : -1;
    parts[at].compiled();
  };
  const lower = (): number => (relation === "<=" ? -Infinity : 0 - into.constant);
  const upper = (): number => (relation === ">=" ? Infinity : 0 - into.constant);
  const write = (sides: RowBounds, position: number): void => {
    into.clearConstant();
    addOperand(constantAt);
    requireFinite(lower(), upper());
    sides.lower[position] = lower();
    sides.upper[position] = upper();
  };
  const side = constantAt < 0 ? undefined : { ofTerms: parts[1 - constantAt].owner, standsAlone: true, write };
  const add = (): void => {
    into.clearConstant();
    addOperand(0);
    addOperand(1);
    const staysFlat = close(lower(), upper());
    if (side && (!staysFlat || into.constantCount > 1)) side.standsAlone = false;
  };
  return { add, side };
}
