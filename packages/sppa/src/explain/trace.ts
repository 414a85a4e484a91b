/** Records a run of the SPPA loop in terms of the model's own variables, so that it can be drawn. */
import { loadBackend } from "@sppa/backends/load";
import { checkedObjective, type Model, resolveSettings, type Settings } from "@sppa/core";
import type { Iterate } from "../contraction/contraction.js";
import type { Breakpoints } from "../contraction/grid-program.js";
import { referenceLoop } from "../contraction/reference-loop.js";
import { planSurfaces, type SurfacePlan } from "../contraction/surfaces.js";
import { valueOfForm } from "../problem/form.js";
import { modelPoint } from "../problem/model-point.js";
import { evaluateTerms, type Problem } from "../problem/problem.js";
import { isMixedLinear } from "../reformulate/program/mixed-program.js";
import { reformulate } from "../reformulate/reformulate.js";
import { Run } from "../verify/run.js";
import { Workspace } from "../verify/workspace.js";

/** A sum of variables that has a grid of its own: it is cut where `weights · point` is one of `levels`. */
export interface Ridge {
  readonly weights: readonly number[];
  readonly levels: readonly number[];
}

export interface TraceStep {
  /** For each variable its breakpoints, from one side of the box to the other, or `null` if it has no grid. */
  readonly grid: readonly (Breakpoints | null)[];
  readonly ridges: readonly Ridge[];
  /** The solution of the step's MILP. */
  readonly point: readonly number[];
  /** The model's objective at the point, or `null` if the point fails the check. */
  readonly objective: number | null;
  /** For a model of one variable: the MILP's objective at each breakpoint, where it is straight between them. */
  readonly heights: readonly number[] | null;
}

export interface Trace {
  readonly steps: readonly TraceStep[];
  /** Some term is interpolated over the first two variables together, on the J1 triangulation of their grid. */
  readonly triangulated: boolean;
  /** The grids over helper quantities, which the steps leave out. */
  readonly hiddenGrids: number;
  /** Why the loop ended, or did not begin. */
  readonly message: string;
}

/** The MILP caps a value that is this many times the size of the others. */
const TOWERING = 1e6;

function heightsAlong(problem: Problem, plan: SurfacePlan, points: readonly number[]): number[] | null {
  const vertices = points.map((point) => Float64Array.from(problem.box.lower).fill(point, 0, 1));
  if (!vertices.every((vertex) => evaluateTerms(problem.terms, vertex))) return null;
  const capped = plan.surfaces.some(({ column }) => {
    const sizes = vertices.map((vertex) => Math.abs(vertex[column]));
    return Math.max(...sizes) > TOWERING * Math.max(1, Math.min(...sizes));
  });
  return capped ? null : vertices.map((vertex) => valueOfForm(problem.objective, vertex));
}

/** Runs the loop of `strategy: "sppa"` alone. Meant for small models: it keeps every iterate. */
export async function traceContraction(model: Model, settings: Settings): Promise<Trace> {
  const unused = (message: string): Trace => ({ steps: [], triangulated: false, hiddenGrids: 0, message });
  const problem = reformulate(model);
  if ("contradiction" in problem) return unused("tightening the bounds leaves no box to search");
  if (!problem.unprovable && isMixedLinear(problem)) return unused("the model is solved as a linear one");
  const resolved = resolveSettings(settings, model.options);
  const run = new Run(model, await loadBackend(resolved.backend), resolved, {}, performance.now());
  const search = new Workspace(run, problem);
  const plan = planSurfaces(problem);
  const own = Array.from({ length: model.view.columns.count }, (_, column) => column);
  const sums = plan.axes.flatMap((column) => {
    const term = problem.termOf[column];
    return term?.kind === "sum" && term.args.every((arg) => arg < own.length) ? [term] : [];
  });
  const stepOf = ({ values, grid }: Iterate): TraceStep => {
    const point = modelPoint(model, values);
    const line = search.free.length === 1 ? grid.get(0) : undefined;
    const heights = line && !line.enumerated ? heightsAlong(problem, plan, line.points) : null;
    return {
      grid: own.map((column) => grid.get(column) ?? null),
      ridges: sums.map(({ column, form }) => ({
        weights: own.map((variable) => form.coefficients[form.columns.indexOf(variable)] ?? 0),
        levels: (grid.get(column)?.points ?? []).map((level) => level - form.constant),
      })),
      point: [...point],
      objective: checkedObjective(model, point) ?? null,
      heights: heights?.map((height) => run.ledger.yardstick.scale * height) ?? null,
    };
  };
  const steps: TraceStep[] = [];
  const { message } = await referenceLoop(search, {
    judge: (iterate) => {
      steps.push(stepOf(iterate));
      return search.offer(iterate.values) !== undefined;
    },
  });
  return {
    steps,
    triangulated: plan.surfaces.some(({ axes }) => axes.join() === "0,1"),
    hiddenGrids: plan.axes.filter((column) => column >= own.length).length - sums.length,
    message,
  };
}
