/** A model that writes `t - 1700000000` shows an offset, even where the bounds of `t` do not. */
import { type AnyExpression, type Model, someNode, splitLinear } from "@sppa/core";

/** Below this, the check's relative tolerance forgives less than 1. */
const FAR = 1e6;
/** A value within this share of an offset is counted from it. */
const NEAR_SHARE = 1e-3;

function findOffsets({ objective, view }: Model): Map<number, number> {
  const offsets = new Map<number, number>();
  const note = (node: AnyExpression): false => {
    if (node.kind !== "linear" && node.kind !== "sum") return false;
    if (node.args.length !== 2 || !node.args.some(({ kind }) => kind === "constant" || kind === "parameter"))
      return false;
    const entries: [column: number, coefficient: number][] = [];
    const addEntry = (column: number, coefficient: number): void => void entries.push([column, coefficient]);
    const constant = splitLinear(node, 1, view.columns, { addEntry, addNonlinear: () => {} });
    if (entries.length !== 1) return false;
    const [[column, coefficient]] = entries;
    if (Math.abs(constant / coefficient) >= FAR) offsets.set(column, -constant / coefficient);
    return false;
  };
  for (const condition of view.rows.conditions.values()) someNode(condition, note);
  if (objective) someNode(objective.expr, note);
  return offsets;
}

export class WrittenOffsets {
  private offsets: Map<number, number> | undefined;

  constructor(private readonly model: Model) {}

  /** `origin`, with each written offset that the point lies near, and nearer to than to `origin`. */
  originAt(point: Float64Array, origin: Float64Array | undefined): Float64Array | undefined {
    if (!point.some((value) => Math.abs(value) >= (1 - NEAR_SHARE) * FAR)) return origin;
    this.offsets ??= findOffsets(this.model);
    if (this.offsets.size === 0) return origin;
    const nearest = origin?.slice() ?? new Float64Array(point.length);
    for (const [column, offset] of this.offsets) {
      const reach = Math.min(NEAR_SHARE * Math.abs(offset), Math.abs(point[column] - nearest[column]));
      if (Math.abs(point[column] - offset) < reach) nearest[column] = offset;
    }
    return nearest;
  }
}
