import { solveRelaxation } from "@sppa/backends";
import { linearize, sidesOf, violationsAt } from "@sppa/core";
import { modelPoint } from "../problem/model-point.js";
import type { ViolatedConstraint } from "../run/explanation.js";
import type { Run } from "../verify/run.js";
import { placeOf } from "./describe.js";

/** A screenful. The worst come first, so the rest add little. */
const MOST_LISTED = 20;
/** A relaxation of this many nonzeros takes a moment. */
const SMALL = 20_000;

/** A backend that finds no point tells of no near miss, so the rounded relaxation stands in for one. */
async function roundedRelaxation(run: Run, timeLimit: number): Promise<Float64Array | undefined> {
  const linear = linearize(run.model);
  if (!("program" in linear) || linear.program.entryValue.length > SMALL) return undefined;
  const { program } = linear;
  const feasibility = { ...program, sense: "minimize", cost: program.cost.map(() => 0) } as const;
  const result = await solveRelaxation(run.backend, feasibility, { timeLimit });
  return result.status === "optimal" ? result.values : undefined;
}

/** The constraints that the closest point breaks, the worst first. */
export async function worstViolations(run: Run, timeLimit: number): Promise<ViolatedConstraint[] | undefined> {
  const { rows } = run.model.view;
  const closest = run.closest ?? (await roundedRelaxation(run, timeLimit));
  if (!closest) return undefined;
  const broken = [...violationsAt(run.model, modelPoint(run.model, closest))].filter(
    ({ kind }) => kind === "constraint",
  );
  broken.sort((a, b) => b.amount - a.amount || 0);
  if (broken.length === 0) return undefined;
  return broken.slice(0, MOST_LISTED).map(({ index, amount }) => ({
    name: rows.nameOf(index),
    amount: amount < Infinity && sidesOf(rows.conditionOf(index)) ? amount : null,
    ...placeOf(rows.blockOf(index).location),
  }));
}
