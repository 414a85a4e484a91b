import {
  type Backend,
  type Expression,
  judgeAt,
  type Model,
  ModelError,
  type Objective,
  type ResolvedSettings,
  type Sides,
  sidesOf,
  snapshotOf,
} from "@sppa/core";
import type { Iterate } from "../contraction/contraction.js";
import { type ExitFlag, referenceLoop } from "../contraction/reference-loop.js";
import { modelPoint } from "../problem/model-point.js";
import { reformulateAsWritten } from "../reformulate/reformulate.js";
import { openSimulations } from "../run/simulation/simulations.js";
import { StandIns } from "../run/simulation/stand-ins.js";
import { Run } from "../verify/run.js";
import { Workspace } from "../verify/workspace.js";
import type { Compiled, NamedExpr, Restriction } from "./compile.js";
import type { SolverResult } from "./solver-result.js";

export interface Job extends Compiled {
  readonly objective: NamedExpr;
  readonly restrictions: readonly Restriction[];
  readonly settings: ResolvedSettings;
  readonly backend: Backend;
  readonly infeasibleAllowed: boolean;
  readonly verbose: boolean;
  readonly milpMsg: boolean;
}

const MILP_FAILED: ExitFlag = 6;
const PROVES_NOTHING =
  "that MILP keeps only the grid points at which every NlinExpr has a value, so this proves nothing about the problem";

/** A violation counts this many times against the objective: more than a well-scaled multiplier. */
const VIOLATION_WEIGHT = 1e3;

type Candidate = Pick<SolverResult, "value" | "solution" | "constraintsSatisfied" | "maxViolation">;

/** The `expr` of a restriction. A linear one has had its constant moved to the other side. */
function bodyOf({ view }: Model, row: number): Expression {
  const { left, right } = sidesOf(view.rows.conditionOf(row)) as Required<Sides>;
  return left.minus(right);
}

function assess({ vars, restrictions }: Job, model: Model, values: Float64Array): Candidate {
  const point = modelPoint(model, values);
  const solution = Object.fromEntries(vars.map(({ name }, column) => [name, point[column] + 0]));
  const judge = judgeAt(point);
  const value = judge.value((model.objective as Objective).expr);
  const violations = restrictions.map(({ equality }, row) => {
    const body = judge.value(bodyOf(model, row));
    if (!Number.isFinite(body)) return Infinity;
    return Math.max(-body, equality ? body : 0);
  });
  return {
    value,
    solution,
    constraintsSatisfied:
      Number.isFinite(value) && violations.every((violation, k) => violation <= restrictions[k].conTol),
    maxViolation: violations.reduce((a, b) => Math.max(a, b), Number.isFinite(value) ? 0 : Infinity),
  };
}

/** An exact penalty, so that an iterate does not win by what it gains from using up its tolerance. */
function merit({ value, maxViolation }: Candidate): number {
  return value + VIOLATION_WEIGHT * maxViolation * Math.max(1, Math.abs(value));
}

function isBetter(candidate: Candidate, best: Candidate): boolean {
  if (candidate.constraintsSatisfied !== best.constraintsSatisfied) return candidate.constraintsSatisfied;
  return candidate.constraintsSatisfied ? merit(candidate) < merit(best) : candidate.maxViolation < best.maxViolation;
}

function shortcoming({ value, constraintsSatisfied, maxViolation }: Candidate): string {
  if (constraintsSatisfied) return "";
  if (maxViolation < Infinity)
    return `; no iterate met the constraints, and this one misses by ${maxViolation.toPrecision(3)}`;
  return `; no iterate is a solution, and ${Number.isFinite(value) ? "a constraint" : "the objective"} has no value at this one`;
}

export async function runProblem(job: Job): Promise<SolverResult> {
  const standIns = new StandIns();
  const model = snapshotOf(job.model, standIns.replaceCall);
  const run = new Run(model, job.backend, job.settings, {}, performance.now());
  const simulations = await openSimulations(run, standIns);
  run.simulations = simulations;
  const seen: { best?: Candidate } = {};
  const judge = ({ values, milp }: Iterate, iteration: number): boolean => {
    const candidate = assess(job, model, values);
    if (!seen.best || isBetter(candidate, seen.best)) seen.best = candidate;
    if (job.milpMsg)
      console.log(
        `${job.backend.name}: ${milp.status}, with ${milp.rows} rows, ${milp.columns} columns, ${milp.integers} integers`,
      );
    if (job.verbose) {
      const standing = `objective ${candidate.value.toPrecision(9)}, violation ${candidate.maxViolation.toExponential(1)}`;
      console.log(`iteration ${iteration}: ${standing}, ${run.seconds.toFixed(2)} s`);
    }
    return candidate.constraintsSatisfied || job.infeasibleAllowed;
  };
  const problem = await simulations.complete(() => reformulateAsWritten(model));
  const { stop: _, ...end } = await referenceLoop(new Workspace(run, problem), { rules: job.rules, judge });
  if (!seen.best || seen.best.maxViolation === Infinity) simulations.requireNoFault();
  if (!seen.best) {
    const doubt = end.exitFlag === MILP_FAILED ? `; ${PROVES_NOTHING}` : "";
    throw new ModelError(`there is no point to return, because the first iteration failed: ${end.message}${doubt}`);
  }
  const message = [
    end.message + shortcoming(seen.best),
    ...simulations.warnings.map((warning) => warning.message),
  ].join("; ");
  if (job.verbose) console.log(message);
  const result = {
    ...seen.best,
    ...end,
    message,
    evaluations: simulations.evaluations,
    totalComputationTime: run.seconds,
  };
  return Object.defineProperty(result, "printMessage", { value: (): void => console.log(message) }) as SolverResult;
}
