/**
 * A part of the model that depends on one binary variable alone has two values. They are found by evaluating it as it
 * is written, so that no rounding in its lowered form, and no domain of a function, can lose one.
 */
import { type AnyExpression, evaluateWith, foldTree } from "@sppa/core";
import { outOfFrame } from "../problem/frame.js";
import type { Draft } from "./draft.js";

const NO_VARIABLE = -1;
const MORE = -2;

function joined(first: number, second: number): number {
  if (first === NO_VARIABLE || first === second) return second;
  return second === NO_VARIABLE ? first : MORE;
}

export class BinaryCases {
  /** For each node: the one binary that it depends on, `NO_VARIABLE` or `MORE`. */
  private readonly dependence = new Map<AnyExpression, number>();
  private readonly valuesAt = [new Map<AnyExpression, number>(), new Map<AnyExpression, number>()];

  constructor(private readonly draft: Draft) {}

  private ofColumn(column: number): number {
    const { draft } = this;
    if (draft.lower[column] === draft.upper[column]) return NO_VARIABLE;
    return draft.isBinary(column) ? column : MORE;
  }

  /** The binary's column, if `node` depends on one and on nothing else. */
  soleBinaryOf(node: AnyExpression): number | undefined {
    const enter = (part: AnyExpression): number | undefined => {
      if (part.kind === "variable") return this.ofColumn(part.column);
      if (part.kind === "external") return MORE;
      if (part.kind !== "linear") return undefined;
      return part.columns.reduce((found, column) => joined(found, this.ofColumn(column)), NO_VARIABLE);
    };
    const column = foldTree(node, { enter, leave: (_, parts) => parts.reduce(joined, NO_VARIABLE) }, this.dependence);
    return column >= 0 ? column : undefined;
  }

  /** The values of a node that depends on `binary` at most, where that is 0 and where it is 1. NaN for none. */
  valuesOf(node: AnyExpression, binary: number): number[] {
    const { frame, lower } = this.draft;
    return this.valuesAt.map((known, value) =>
      evaluateWith(node, (_, column) => outOfFrame(frame, column, column === binary ? value : lower[column]), known),
    );
  }
}
