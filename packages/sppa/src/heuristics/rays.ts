import { solveProgram } from "@sppa/backends";
import { ProgramBuilder } from "@sppa/core";
import { type Box, copyBox } from "../problem/problem.js";
import { variablesAlong } from "../problem/variable-map.js";
import { addCosts, addMcCormick, addProblemColumns, addSum, openRow } from "../reformulate/program/to-program.js";
import type { Steps } from "../run/method.js";
import type { Step } from "../verify/ledger.js";
import { isImprovingRay } from "../verify/ray.js";
import type { Search } from "./search.js";

const RAYS: Step = { name: "the search for a ray", evidence: "certified" };

/** The way that a runaway point went, at several levels of what counts as no movement, in round numbers. */
function* directionsToward(search: Search, from: Float64Array, far: Float64Array): Generator<Float64Array> {
  const largest = search.free.reduce((most, column) => Math.max(most, Math.abs(far[column] - from[column])), 0);
  for (const negligible of largest > 0 ? [1e-2, 1e-6] : []) {
    const shares = far
      .map((value, column) => (value - from[column]) / largest)
      .map((share) => (Math.abs(share) > negligible ? share : 0));
    yield shares.map((share) => Math.round(2520 * share));
    yield shares.map(Math.sign);
    yield shares;
  }
}

/** With every curve's argument and one factor of each product held, the problem is linear, and its ray is an LP's. */
async function linearRay(search: Search, point: Float64Array, held: number): Promise<Float64Array | undefined> {
  const { problem, run } = search;
  const box: Box = copyBox(problem.box);
  const hold = (column: number): void => {
    box.lower[column] = box.upper[column] = point[column];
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
  search.charge(1e6 + 3000 * problem.size);
  return result.status === "unbounded" ? result.ray : undefined;
}

/** Looks for a ray from the best point. One that it finds proves the problem unbounded. */
export async function* raySearch(search: Search): Steps {
  const { problem, run } = search;
  const open = search.free.filter((column) => !Number.isFinite(problem.box.upper[column] - problem.box.lower[column]));
  let [first, tried]: (Float64Array | undefined)[] = [];
  while (open.length > 0 && run.ledger.bound === -Infinity && !problem.partial) {
    const { best, runaway } = search;
    if (!best || best === tried) {
      yield "waiting";
      continue;
    }
    first ??= best;
    tried = best;
    const axes = open
      .slice(0, 50)
      .flatMap((column) => [1, -1].map((step) => best.map((_, j) => (j === column ? step : 0))));
    const rays = [await linearRay(search, first, 0), await linearRay(search, best, 1)].flatMap((ray) =>
      ray
        ? [
            ray,
            ...directionsToward(
              search,
              ray.map(() => 0),
              ray,
            ),
          ]
        : [],
    );
    const directions = [
      ...rays,
      ...directionsToward(search, first, best),
      ...(runaway ? directionsToward(search, first, runaway) : []),
      ...axes,
    ];
    search.charge(2000 * directions.length * problem.size);
    const ray = directions.find((direction) =>
      [first, best].some((start) => start && isImprovingRay(problem, start, direction)),
    );
    if (ray) run.ledger.offerRay(RAYS, variablesAlong(problem.variables, ray));
    yield;
  }
}
