/** Takes the points of a search on graphs to the ledger. */
import { columnForm, formOf, shifted, withoutConstant } from "../problem/form.js";
import { WHOLE_MODEL } from "../problem/origin.js";
import type { Problem, Row } from "../problem/problem.js";
import { beyond } from "../reformulate/switches/piecewise.js";
import type { Goal } from "../relax/graphs/goal.js";
import { meshOf } from "../relax/graphs/mesh.js";
import type { GraphPoint } from "../relax/graphs/relaxed-point.js";
import type { Run } from "../verify/run.js";
import { offerSolution } from "./offer-solution.js";
import { stepInside } from "./step-inside.js";

/** Steps of arithmetic for each column, in checking a point against the model. */
const CHECK_WORK = 1000;

/** The rows that keep each graph on its own side of the jumps of its simplex. */
function jumpRows({ graphs = [] }: Problem, homes: Int32Array): Row[] {
  return graphs.flatMap(({ surface, columns, jumps }, graph) => {
    const { origin } = meshOf(surface);
    const own = jumps.filter(({ simplex }) => simplex === homes[graph]);
    return own.map((jump): Row => {
      const form = beyond(
        jump,
        columns.slice(0, -1).map((column, axis) => shifted(columnForm(column), origin[axis])),
      );
      const edge = jump.open ? "strict" : "exact";
      return { form: withoutConstant(form), lower: -Infinity, upper: -form.constant, edge, origin: WHOLE_MODEL };
    });
  });
}

/** The problem with each graph written as the weighted corners of one simplex, and its integers pinned. */
function inSimplices(problem: Problem, { values, homes }: GraphPoint): Problem {
  const rows = [...problem.rows];
  let size = problem.size;
  for (const [graph, { surface, columns }] of (problem.graphs ?? []).entries()) {
    const mesh = meshOf(surface);
    const corners = mesh.cornersOf(homes[graph]);
    const weights = corners.map((_, k) => size + k);
    size += corners.length;
    rows.push({
      form: formOf(
        weights,
        weights.map(() => 1),
      ),
      lower: 1,
      upper: 1,
      origin: WHOLE_MODEL,
    });
    for (const [axis, column] of columns.entries()) {
      const form = formOf([column, ...weights], [-1, ...corners.map((corner) => mesh.at(corner, axis))]);
      rows.push({ form, lower: 0, upper: 0, origin: WHOLE_MODEL });
    }
  }
  const box = { lower: new Float64Array(size), upper: new Float64Array(size).fill(1) };
  for (let column = 0; column < problem.size; column++) {
    const isPinned = problem.integer[column] === 1 && !problem.termOf[column];
    box.lower[column] = isPinned ? values[column] : problem.box.lower[column];
    box.upper[column] = isPinned ? values[column] : problem.box.upper[column];
  }
  const integer = new Uint8Array(size);
  return { ...problem, size, box, integer, rows, graphs: undefined };
}

export class GraphGoal implements Goal {
  /** The best point that the ledger took. */
  best: GraphPoint | undefined;
  /** The share of the allowed gap within which a region is given up. */
  gapShare = 1;
  private readonly hasJumps: boolean;

  constructor(
    private readonly run: Run,
    private readonly problem: Problem,
  ) {
    this.hasJumps = problem.graphs?.some(({ jumps }) => jumps.length > 0) ?? false;
  }

  get offerWork(): number {
    return CHECK_WORK * this.problem.size;
  }

  get incumbent(): number {
    return this.run.ledger.incumbent;
  }

  get cutoff(): number {
    const { incumbent, cutoff, rule } = this.run.ledger;
    const lowest = this.run.witness?.lowestCutoff ?? -Infinity;
    if (incumbent === Infinity) return Infinity;
    const gap = Math.min(incumbent - cutoff, Math.max(this.gapShare * rule.aimAt(incumbent), rule.leastAim));
    return Math.max(incumbent - gap, lowest);
  }

  isOver(): boolean {
    return this.run.finished;
  }

  breathe(): Promise<void> {
    return this.run.breathe();
  }

  private problemAt({ homes }: GraphPoint): Problem {
    const { problem } = this;
    return this.hasJumps ? { ...problem, rows: [...problem.rows, ...jumpRows(problem, homes)] } : problem;
  }

  /** Gives whether the point is as good as it seemed. */
  offerAsItIs(point: GraphPoint): boolean {
    const { incumbent } = this;
    const isAsPromised = offerSolution(this.run, this.problemAt(point), point.values);
    if (this.incumbent < incumbent) this.best = point;
    return isAsPromised;
  }

  async offer(point: GraphPoint): Promise<void> {
    if (this.offerAsItIs(point) || point.objective >= this.cutoff) return;
    const { incumbent } = this;
    const exact = inSimplices(this.problemAt(point), point);
    const closure = new Float64Array(exact.size);
    closure.set(point.values);
    await stepInside(this.run, exact, closure, [exact.box], () => this.cutoff <= point.objective);
    if (this.incumbent < incumbent) this.best = point;
  }
}
