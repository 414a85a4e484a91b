import {
  type Backend,
  type BackendOptions,
  type BackendResult,
  type Basis,
  type LinearProgram,
  objectiveAt,
} from "@sppa/core";
import { type AdapterOptions, type AdapterResult, messageOf, timedOut } from "../adapters/adapter.js";
import type { ProgramStop } from "./result.js";
import {
  dividedBy,
  gainsFromBalancing,
  hasHugeBounds,
  type Scaled,
  type ScalingMethod,
  scaled,
  times,
} from "./scaling.js";

/** One way to put a program to a backend. */
export interface Attempt {
  readonly scaling: ScalingMethod;
  readonly careful: boolean;
}

/** What a backend said, unscaled and well formed, but not yet checked. */
export interface Answer {
  readonly status: BackendResult["status"];
  readonly values?: Float64Array;
  readonly rowDuals?: Float64Array;
  readonly dualRay?: Float64Array;
  readonly basis?: Basis;
  /** The bound that the backend claims, or `-Infinity`. */
  readonly bound: number;
  /** A limit ended the solve, so another attempt would get no further. */
  readonly final: boolean;
}

const STATUSES = ["optimal", "feasible", "infeasible", "unbounded", "infeasible-or-unbounded", "unknown"];

function finiteVector(values: ArrayLike<number> | undefined, length: number): Float64Array | undefined {
  if (values?.length !== length) return undefined;
  for (let k = 0; k < length; k++) if (!Number.isFinite(values[k])) return undefined;
  return values instanceof Float64Array ? values : Float64Array.from(values);
}

/** Without entries, each column goes to the bound that its cost favours. */
function solveByInspection(program: LinearProgram): BackendResult {
  const { cost, columnLower, columnUpper } = program;
  const values = cost.map((slope, j) =>
    slope > 0 ? columnLower[j] : slope < 0 ? columnUpper[j] : Math.min(Math.max(0, columnLower[j]), columnUpper[j]),
  );
  if (!values.every(Number.isFinite)) return { status: "unbounded" };
  const rowDuals = new Float64Array(program.rowLower.length);
  return { status: "optimal", values, rowDuals, bound: objectiveAt(program, values) };
}

/** All the questions that one minimization puts to a backend, under one time limit. */
export class Inquiry {
  /** Why there is no answer, should there be none. */
  message: string;
  readonly hasDuals: boolean;
  private readonly deadline: number;

  constructor(
    private readonly backend: Backend,
    readonly options: BackendOptions,
  ) {
    this.message = `no answer of the ${backend.name} backend passed the check; rescale the model or choose another backend`;
    this.hasDuals = backend.capabilities?.duals === true;
    this.deadline = performance.now() / 1000 + options.timeLimit;
  }

  get stop(): ProgramStop {
    return this.message === timedOut.message || this.remaining() < 0.05 * this.options.timeLimit
      ? "time-limit"
      : "failure";
  }

  remaining(): number {
    return this.deadline - performance.now() / 1000;
  }

  /** The attempts in order. Each is made only if the answers before it did not pass. */
  *attempts(program: LinearProgram): Generator<Attempt> {
    const balance = !this.options.repeated && gainsFromBalancing(program);
    yield { scaling: balance ? "balanced" : "light", careful: false };
    yield { scaling: "balanced", careful: true };
    yield { scaling: balance ? "light" : "balanced", careful: false };
    yield { scaling: "light", careful: true };
    if (hasHugeBounds(program)) yield { scaling: "shrunk", careful: false };
  }

  /** Never throws: a failure or a malformed result is the answer `unknown`. */
  async ask(program: LinearProgram, attempt: Attempt, hints: Partial<BackendOptions> = {}): Promise<Answer> {
    const { name } = this.backend;
    const timeLimit = Math.min(this.remaining(), hints.timeLimit ?? Infinity);
    if (program.entryValue.length === 0) {
      return this.read(solveByInspection(program), { program, objective: 1 }, 0, false);
    }
    if (!(timeLimit > 0)) return this.failure(timedOut.message, true);
    const started = performance.now();
    const scaling = scaled(program, attempt.scaling);
    const options = this.optionsFor(scaling, { ...hints, timeLimit }, attempt.careful);
    try {
      const result: AdapterResult = await this.backend.solve(scaling.program, options);
      if (!STATUSES.includes(result?.status))
        return this.failure(`the ${name} backend returned no valid status`, false);
      const late = performance.now() - started >= 950 * timeLimit;
      const atLimit = late || (hints.nodeLimit !== undefined && ["feasible", "unknown"].includes(result.status));
      if (late && result.status === "unknown") return this.read({ ...result, ...timedOut }, scaling, options.gap, true);
      return this.read(result, scaling, options.gap, result.final ?? atLimit);
    } catch (error) {
      return this.failure(`the ${name} backend failed: ${messageOf(error)}`, false);
    }
  }

  private optionsFor(
    { program, column, objective }: Scaled,
    hints: Partial<BackendOptions> & { timeLimit: number },
    careful: boolean,
  ): AdapterOptions {
    const { start, onIncumbent } = hints;
    return {
      ...hints,
      careful,
      repeated: this.options.repeated,
      gap: this.backend.capabilities?.bound ? this.options.gap * Math.min(1, objective) : 0,
      start: start && dividedBy(start, column),
      onIncumbent:
        onIncumbent &&
        ((values, bound) => {
          const point = finiteVector(values, program.cost.length);
          if (point) onIncumbent(times(point, column), bound === undefined ? undefined : bound / objective);
        }),
    };
  }

  private failure(message: string | undefined, final: boolean): Answer {
    this.message = message ?? this.message;
    return { status: "unknown", bound: -Infinity, final };
  }

  private read(result: BackendResult, scaling: Scaled, gap: number, final: boolean): Answer {
    const { program, row, column, objective } = scaling;
    const rows = program.rowLower.length;
    const { status } = result;
    let bound = Number.isFinite(result.bound) ? (result.bound as number) : -Infinity;
    if (!("values" in result) || (status !== "optimal" && status !== "feasible")) {
      if (status === "optimal" || status === "feasible") return this.malformed();
      const verdict = result as Exclude<BackendResult, { values: unknown }>;
      if (status === "unknown") return { ...this.failure(verdict.message, final), bound: bound / objective };
      const dualRay = finiteVector(verdict.dualRay, rows);
      return { status, dualRay: dualRay && times(dualRay, row), bound: -Infinity, final };
    }
    const values = finiteVector(result.values, program.cost.length);
    if (values === undefined) return this.malformed();
    if (bound === -Infinity && status === "optimal" && gap === 0) bound = objectiveAt(program, values);
    const rowDuals = finiteVector(result.rowDuals, rows);
    return {
      status,
      values: times(values, column),
      rowDuals: rowDuals && times(rowDuals, row, 1 / objective),
      basis: result.basis,
      bound: bound / objective,
      final,
    };
  }

  private malformed(): Answer {
    return this.failure(`the ${this.backend.name} backend did not return one finite value for each column`, false);
  }
}
