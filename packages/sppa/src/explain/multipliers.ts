/**
 * Local multipliers, for the model as written and with its integers held. They are the duals of its tangent program:
 * the best step within a box, along the tangents of the constraints that bind. If that step gains nothing, the point
 * meets the first-order conditions of an optimum. Otherwise it has no multipliers.
 */
import { type ProgramOptions, solveProgram } from "@sppa/backends";
import { simplexBackend } from "@sppa/backends/kept";
import {
  type AnyExpression,
  FEASIBILITY_TOLERANCE,
  foldTree,
  type Judge,
  judgeAt,
  type LinearProgram,
  type Model,
  ProgramBuilder,
  sidesOf,
} from "@sppa/core";
import type { Ending } from "../run/ending.js";
import type { Run } from "../verify/run.js";
import { directionOf } from "../verify/yardstick.js";
import { type Duals, fittedDuals } from "./fitted-duals.js";
import { slopesOf } from "./slopes.js";

/** A local solve stops about this far inside a bound of 0 that binds. */
const ABSOLUTE_MARGIN = 1e-8;
/** A gain below this share of the objective's size and steepness is only the point's own error. */
const NEGLIGIBLE_GAIN = 1e-5;
/** The best gain is about 0, so it is sought to this share of a negligible one, and not to its last digit. */
const GAP_SHARE = 1e-5;
/** From so many binding rows on, the simplex method takes longer than the local solve did, and then than anyone waits. */
const MANY_ROWS = 200;
const TOO_MANY_ROWS = 2000;

/** How near its bound a value of this size counts as on it: as far inside as the check lets it lie outside. */
function marginAt(size: number): number {
  return ABSOLUTE_MARGIN + FEASIBILITY_TOLERANCE * Math.abs(size);
}

type Weighted = readonly (readonly [AnyExpression, number])[];

/** `Σ weight · d(node) ≤ side · step of column`, for one piece of a kink that the column stands for. */
interface Piece {
  readonly terms: Weighted;
  readonly column: number;
  readonly side: number;
}

/** A node that can move, with the same for each of its arguments, or false for one that cannot. */
interface Moving {
  readonly node: AnyExpression;
  readonly parts: readonly (Moving | false)[];
  adjoint: number;
}

const NO_PARTS: Moving["parts"] = [];

function push(target: Moving | false, weight: number): void {
  if (target) target.adjoint += weight;
}

class TangentProgram {
  readonly builder = new ProgramBuilder();
  readonly judge: Judge;
  readonly moves: Uint8Array;
  private readonly pieces: Piece[] = [];

  constructor(model: Model, point: Float64Array) {
    const { lower, upper, integer, fixed, choices } = model.view.columns;
    this.judge = judgeAt(point);
    this.moves = Uint8Array.from(point, (_, column) => +!(integer[column] || fixed.has(column) || choices.has(column)));
    for (const [column, value] of point.entries()) {
      const reach = this.moves[column] * Math.max(1, Math.abs(value));
      this.builder.addColumn(
        value - lower[column] <= marginAt(value) ? 0 : -Math.min(reach, value - lower[column]),
        upper[column] - value <= marginAt(value) ? 0 : Math.min(reach, upper[column] - value),
      );
    }
  }

  /** The arguments that matter at this point: of a choice, only the one that is taken. */
  private taken(node: AnyExpression): AnyExpression | undefined {
    if (node.kind === "if") return this.judge.value(node.condition) ? node.whenTrue : node.whenFalse;
    if (node.kind !== "item") return undefined;
    const key = node.subscripts.map((subscript) => this.judge.value(subscript));
    return node.entries[node.table.keys.findIndex((other) => other.every((value, k) => value === key[k]))];
  }

  /** The nodes that can move, each after its arguments. The roots have their weights as adjoints. */
  private moving(terms: Weighted): Moving[] {
    const order: Moving[] = [];
    const known = new Map<AnyExpression, Moving | false>();
    const note = (node: AnyExpression, parts: Moving["parts"]): Moving => {
      const moving = { node, parts, adjoint: 0 };
      order.push(moving);
      return moving;
    };
    const enter = (node: AnyExpression): Moving | false | undefined => {
      if (node.kind === "variable") return this.moves[node.column] === 1 && note(node, NO_PARTS);
      if (node.kind === "linear") return node.columns.some((column) => this.moves[column]) && note(node, NO_PARTS);
      return node.kind === "count" || node.kind === "constant" ? false : undefined;
    };
    const skip = (node: AnyExpression, done: Moving["parts"]): false | undefined =>
      (node.kind === "if" || node.kind === "item") && node.args[done.length] !== this.taken(node) ? false : undefined;
    const leave = (node: AnyExpression, parts: Moving["parts"]): Moving | false =>
      parts.some(Boolean) && note(node, parts);
    for (const [root, weight] of terms) push(foldTree(root, { enter, skip, leave }, known), weight);
    return order;
  }

  /**
   * Gives `add` the tangent of a weighted sum. `pressure` is 1 if the program gains by lowering that sum, −1 if by
   * raising it, and 0 for an equation. False at a kink that rows cannot hold against that pressure.
   */
  differentiate(terms: Weighted, pressure: number, add: (column: number, slope: number) => void): boolean {
    for (const { node, parts, adjoint } of this.moving(terms).reverse()) {
      if (!Number.isFinite(adjoint)) return false;
      if (adjoint === 0) continue;
      if (node.kind === "variable") add(node.column, adjoint);
      else if (node.kind === "linear")
        for (let k = 0; k < node.columns.length; k++) add(node.columns[k], adjoint * node.coefficients[k]);
      else if (node.kind === "sum") for (const part of parts) push(part, adjoint);
      else if (this.taken(node)) push(parts.find(Boolean) ?? false, adjoint);
      else {
        const { args } = node;
        const slopes = slopesOf(
          node,
          args.map((arg) => this.judge.value(arg)),
          parts.map(Boolean),
        );
        if (slopes?.pieces.length === 1) {
          for (let k = 0; k < parts.length; k++) push(parts[k], adjoint * slopes.pieces[0][k]);
          continue;
        }
        if (!slopes || !(pressure * adjoint * slopes.bend > 0)) return false;
        const column = this.builder.addColumn(-Infinity, Infinity);
        for (const piece of slopes.pieces)
          this.pieces.push({
            terms: args.flatMap((arg, k) => (piece[k] === 0 ? [] : [[arg, slopes.bend * piece[k]] as const])),
            column,
            side: slopes.bend,
          });
        add(column, adjoint);
      }
    }
    return true;
  }

  readonly addEntry = (column: number, slope: number): void => this.builder.addEntry(column, slope);

  /** The rows of the kinks met so far, and of those inside them. */
  closeKinks(): boolean {
    for (let piece = this.pieces.pop(); piece; piece = this.pieces.pop()) {
      if (!this.differentiate(piece.terms, 1, this.addEntry)) return false;
      this.builder.addEntry(piece.column, -piece.side);
      this.builder.endRow(-Infinity, 0);
    }
    return true;
  }
}

/** `undefined` if some step of the tangent program gains more than `negligible`. */
async function dualsOf(
  run: Run,
  program: LinearProgram,
  negligible: number,
  deadline: number,
): Promise<Duals | undefined> {
  const fitted = program.rowLower.length >= MANY_ROWS ? fittedDuals(program, negligible) : undefined;
  if (fitted || program.rowLower.length > TOO_MANY_ROWS) return fitted;
  const limits = (): ProgramOptions => ({
    timeLimit: Math.max(0, deadline - run.seconds),
    gap: 0,
    absoluteGap: GAP_SHARE * negligible,
  });
  const first = await solveProgram(simplexBackend, program, { ...limits(), repeated: true });
  const result = first.status === "optimal" ? first : await solveProgram(run.backend, program, limits());
  if (result.status !== "optimal" || Math.abs(result.objective) > negligible) return undefined;
  const { rowDuals, reducedCosts } = result;
  return rowDuals && reducedCosts && { rowDuals, reducedCosts };
}

export async function localMultipliers(
  run: Run,
  point: Float64Array,
  timeLimit: number,
): Promise<Ending["sensitivity"]> {
  const { model, ledger } = run;
  const direction = directionOf(model);
  const { rows } = model.view;
  const deadline = run.seconds + timeLimit;
  const tangent = new TangentProgram(model, point);
  const { builder, judge } = tangent;
  const addCost = (column: number, slope: number): void => builder.addCost(column, slope);
  if (model.objective && !tangent.differentiate([[model.objective.expr, 1]], direction, addCost)) return undefined;
  const rowDuals = new Float64Array(rows.count).fill(Number.NaN);
  const binding: number[] = [];
  for (let row = 0; row < rows.count; row++) {
    const sides = rows.inactive.has(row) ? undefined : sidesOf(rows.conditionOf(row));
    if (!sides) continue;
    const left = judge.value(sides.left);
    const right = sides.right ? judge.value(sides.right) : 0;
    const margin = marginAt(left);
    const equal = sides.lower === sides.upper;
    const atLower = equal || left - right - sides.lower <= margin;
    const atUpper = equal || sides.upper - (left - right) <= margin;
    rowDuals[row] = 0;
    if (!atLower && !atUpper) continue;
    const terms: Weighted = sides.right
      ? [
          [sides.left, 1],
          [sides.right, -1],
        ]
      : [[sides.left, 1]];
    if (run.seconds > deadline || !tangent.differentiate(terms, +atUpper - +atLower, tangent.addEntry))
      return undefined;
    builder.endRow(atLower ? 0 : -Infinity, atUpper ? 0 : Infinity);
    binding.push(row);
  }
  if (!tangent.closeKinks()) return undefined;
  const program = builder.build(model.objective?.sense);
  if (![program.cost, program.entryValue].every((numbers) => numbers.every(Number.isFinite))) return undefined;
  const { cost, columnLower, columnUpper } = program;
  const steepness = point.reduce(
    (total, value, j) => total + tangent.moves[j] * Math.abs(cost[j]) * Math.max(1, Math.abs(value)),
    0,
  );
  const size = Math.abs(ledger.yardstick.scale) * Math.max(1, Math.abs(ledger.incumbent));
  const negligible = NEGLIGIBLE_GAIN * (size + steepness);
  const result = await dualsOf(run, program, negligible, deadline);
  if (!result) return undefined;
  for (const [k, row] of binding.entries()) rowDuals[row] = result.rowDuals[k];
  const reducedCosts = result.reducedCosts.slice(0, point.length).map((rate, j) => {
    if (!tangent.moves[j]) return Number.NaN;
    const roomToGain = direction * rate > 0 ? columnLower[j] : columnUpper[j];
    return roomToGain === 0 ? rate : 0;
  });
  return { rowDuals, reducedCosts };
}
