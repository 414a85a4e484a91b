import { solveProgram } from "@sppa/backends";
import { isFeasibleWithin, ProgramBuilder } from "@sppa/core";
import { windowAround } from "../bounds/window.js";
import { modelPoint } from "../problem/model-point.js";
import { type Box, copyBox } from "../problem/problem.js";
import { variablesAlong } from "../problem/variable-map.js";
import { addCosts, addMcCormick, addProblemColumns, addSum, openRow } from "../reformulate/program/to-program.js";
import type { Steps } from "../run/method.js";
import { isArtefact } from "../verify/filters/filters.js";
import type { Step } from "../verify/ledger.js";
import { isImprovingRay } from "../verify/ray.js";
import type { Search } from "./search.js";

const RAYS: Step = { name: "the search for a ray", evidence: "certified" };

/** Levels, against the largest movement, below which a column is taken not to have moved. */
const NEGLIGIBLE_SHARES = [1e-2, 1e-6];
/** The least multiple of 1 to 10: shares that are simple fractions come out as exact whole numbers. */
const COMMON_DENOMINATOR = 2520;
/** Against the size of the start values. */
const MODEST_REACH = 10;
/** The most columns that are tried alone as a direction, since each trial is a pass over the problem. */
const MOST_AXES = 50;
/** Against one multiplication: a call of the backend, a column of its program, and a column in the test of a direction. */
const BACKEND_WORK = 1e6;
const PROGRAM_COLUMN_WORK = 3000;
const DIRECTION_COLUMN_WORK = 2000;

/** The way that a runaway point went, at several levels of what counts as no movement, in round numbers. */
function* directionsToward(search: Search, from: Float64Array, far: Float64Array): Generator<Float64Array> {
  const largest = search.free.reduce((most, column) => Math.max(most, Math.abs(far[column] - from[column])), 0);
  if (!(largest > 0)) return;
  for (const negligible of NEGLIGIBLE_SHARES) {
    const shares = far
      .map((value, column) => (value - from[column]) / largest)
      .map((share) => (Math.abs(share) > negligible ? share : 0));
    yield shares.map((share) => Math.round(COMMON_DENOMINATOR * share));
    yield shares.map(Math.sign);
    yield shares;
  }
}

/** With every curve's argument and one factor of each product held, the problem is linear, and its ray is an LP's. */
async function linearRay(search: Search, point: Float64Array, held: number): Promise<Float64Array | undefined> {
  const { problem, run } = search;
  const box: Box = copyBox(problem.box);
  const hold = (column: number): void => {
    box.lower[column] = point[column];
    box.upper[column] = point[column];
  };
  const bounded = (column: number): boolean => Number.isFinite(box.upper[column] - box.lower[column]);
  for (const column of search.integers) if (bounded(column)) hold(column);
  for (const { kind, args, column } of problem.terms) {
    if (kind === "product") hold(args.find(bounded) ?? args[held]);
    else if (kind !== "sum") for (const fixed of [...args, column]) hold(fixed);
  }
  const builder = new ProgramBuilder();
  addProblemColumns(builder, problem, box, false);
  addCosts(builder, problem.objective);
  for (const row of problem.rows) builder.endRow(...openRow(builder, row, box));
  for (const term of problem.terms) {
    if (term.kind === "sum") addSum(builder, term);
    else if (term.kind === "product") addMcCormick(builder, term.column, term.args[0], term.args[1], box);
  }
  const result = await solveProgram(run.backend, builder.build(), { timeLimit: run.remaining, gap: 0, repeated: true });
  search.charge(BACKEND_WORK + PROGRAM_COLUMN_WORK * problem.size);
  return result.status === "unbounded" ? result.ray : undefined;
}

/** The rays of the linear programs at two points, each also in round numbers. */
async function linearDirections(search: Search, first: Float64Array, best: Float64Array): Promise<Float64Array[]> {
  const rays = [await linearRay(search, first, 0), await linearRay(search, best, 1)];
  return rays.flatMap((ray) => (ray ? [ray, ...directionsToward(search, new Float64Array(ray.length), ray)] : []));
}

function axisDirections(size: number, columns: readonly number[]): Float64Array[] {
  const along = (column: number, step: number): Float64Array => new Float64Array(size).fill(step, column, column + 1);
  return columns.slice(0, MOST_AXES).flatMap((column) => [along(column, 1), along(column, -1)]);
}

/** A checked point near the start. One that has run far off may have factors too small to follow. */
function modestPoint(search: Search): Float64Array | undefined {
  const { problem, run } = search;
  const start = search.startPoint();
  const pinned = search.pinIntegers(start);
  const values = pinned && search.local.solve(windowAround(pinned, search.free, start, MODEST_REACH), start)?.values;
  const isChecked = values && isFeasibleWithin(run.model, modelPoint(run.model, values, problem.variables), 0);
  return isChecked && !isArtefact(run.model, problem, values) ? values : undefined;
}

/** Looks for a ray from the best point. One that it finds proves the problem unbounded. */
export async function* raySearch(search: Search): Steps {
  const { problem, run } = search;
  const open = search.free.filter((column) => !Number.isFinite(problem.box.upper[column] - problem.box.lower[column]));
  if (open.length === 0 || problem.partial) return;
  let first: Float64Array | undefined;
  let tried: Float64Array | undefined;
  while (run.ledger.bound === -Infinity) {
    const { best, runaway } = search;
    if (!best || best === tried) {
      yield "waiting";
      continue;
    }
    first ??= (runaway && modestPoint(search)) ?? best;
    tried = best;
    const starts = [first, best];
    const directions = [
      ...(await linearDirections(search, first, best)),
      ...directionsToward(search, first, best),
      ...(runaway ? directionsToward(search, first, runaway) : []),
      ...axisDirections(best.length, open),
    ];
    search.charge(DIRECTION_COLUMN_WORK * directions.length * problem.size);
    const ray = directions.find((direction) => starts.some((start) => isImprovingRay(problem, start, direction)));
    if (ray) run.ledger.offerRay(RAYS, variablesAlong(problem.variables, ray));
    yield;
  }
}
