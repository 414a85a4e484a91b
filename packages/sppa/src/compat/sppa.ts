import { loadBackend } from "@sppa/backends/load";
import {
  type Backend,
  checkedSettings,
  didYouMean,
  type Host,
  ModelError,
  resolveSettings,
  type Settings,
  setOption,
} from "@sppa/core";
import { type Compiled, compileProblem, type NamedExpr, type Restriction } from "./compile.js";
import { Expr } from "./expr.js";
import type { SolverResult } from "./solver-result.js";

/** The parameters of the contraction loop, for `SPPA.compile`. */
export interface CompileOptions extends Pick<Settings, "nPieces" | "initialEpGap" | "contractFrac"> {
  /** `"highs"` by default. */
  readonly solver?: Settings["backend"] | Backend;
  /** Pieces along each variable in the first iteration: `nPieces` by default. */
  readonly initialNPieces?: number | null;
  /** The order of the variables in what is printed and returned: by default, that of their first use. */
  readonly variableOrder?: "alpha-num" | "alpha_num" | null;
}

/** `null` turns a criterion off. */
export interface TerminationCriteria {
  /** Stop when the objective changes by less than this: 1e-6 by default. */
  readonly ftol?: number | null;
  /** Stop when every variable moves by less than this: 1e-6 by default. */
  readonly xtol?: number | null;
  /** Minutes. No limit by default. */
  readonly computationTime?: number | null;
  /** Iterations before `ftol` and `xtol` are tested: 5 by default. */
  readonly minIterations?: number | null;
  /** Stop after this many iterations: 100 by default. */
  readonly maxIterations?: number | null;
  /** The most points at which the functions are called. No limit by default. */
  readonly maxEvaluations?: number | null;
  /** Whether `ftol` and `xtol` may end the run on a point that violates a constraint. */
  readonly infeasibleAllowed?: boolean;
  /** Replaces every constraint's own tolerance. */
  readonly conTol?: number | null;
  /** Iterations in a row on which `ftol` or `xtol` must hold: 5 by default. */
  readonly tolWait?: number;
}

/** The absolute violation that a constraint is allowed unless it is given another. */
const DEFAULT_CON_TOL = 1e-4;
const SECONDS_PER_MINUTE = 60;

function refuseUnknown(method: string, given: object, known: readonly string[]): void {
  const stranger = Object.keys(given).find((key) => !known.includes(key));
  if (stranger !== undefined) throw new ModelError(`${method} has no option ${stranger}${didYouMean(stranger, known)}`);
}

function nonnegative(value: unknown, name: string): number {
  if (typeof value === "number" && value >= 0) return value;
  throw new ModelError(`${name} must be a number of at least 0, but is ${String(value)}`);
}

/**
 * The contraction loop behind the interface of the Python package of the same name: it minimizes a linear
 * combination of variables and black-box terms. It proves nothing; `solve` is the way to a bound.
 */
export class SPPA {
  /** The heading of `print`, and the default file name of `write`. */
  readonly name: string;
  private objective: NamedExpr | undefined;
  private readonly restrictions: Restriction[] = [];
  private compiled: (Compiled & { objective: NamedExpr; settings: Settings; solver: string | Backend }) | undefined;
  private criteria: { settings: Settings; infeasibleAllowed: boolean; conTol?: number } = {
    settings: {},
    infeasibleAllowed: false,
  };

  /** `host` serves `write`. The class that `sppa/node` exports has the disk as its host. */
  constructor(
    name: string = "problem",
    private readonly host?: Host,
  ) {
    this.name = name;
  }

  /** Sets what is minimized, replacing any earlier objective. */
  setObjective(expr: Expr | number, name = "objective"): void {
    this.objective = { name, expr: Expr.of(expr) };
    this.compiled = undefined;
  }

  /** `expr = 0`, within the absolute tolerance `conTol`. */
  addEqualityConstraint(expr: Expr | number, name?: string | null, conTol: number = DEFAULT_CON_TOL): void {
    this.restrict(expr, true, name, conTol);
  }

  /** `expr ≥ 0`, within the absolute tolerance `conTol`. */
  addInequalityConstraint(expr: Expr | number, name?: string | null, conTol: number = DEFAULT_CON_TOL): void {
    this.restrict(expr, false, name, conTol);
  }

  private restrict(expr: Expr | number, equality: boolean, name: string | null | undefined, conTol: number): void {
    const restriction = {
      name: name ?? `c${this.restrictions.length + 1}`,
      expr: Expr.of(expr),
      equality,
      conTol: nonnegative(conTol, "conTol"),
    };
    this.restrictions.push(restriction);
    this.compiled = undefined;
  }

  /** Checks the problem and fixes its parameters. Call it again after changing the problem. */
  compile(options: CompileOptions = {}): void {
    refuseUnknown("compile", options, [
      "solver",
      "nPieces",
      "initialNPieces",
      "initialEpGap",
      "variableOrder",
      "contractFrac",
    ]);
    const { solver = "highs", variableOrder, initialNPieces, ...rest } = options;
    const { objective } = this;
    if (!objective) throw new ModelError("call setObjective before compile");
    if (typeof solver === "string") setOption({}, "backend", solver, "solver");
    if (variableOrder && !/^alpha[-_]num$/.test(variableOrder))
      throw new ModelError(`variableOrder must be "alpha-num" or null, but is ${variableOrder}`);
    const settings = checkedSettings({ ...rest, initialNPieces: initialNPieces ?? undefined });
    this.compiled = {
      ...compileProblem(objective, this.restrictions, Boolean(variableOrder)),
      objective,
      settings,
      solver,
    };
  }

  /** Criteria that are left out take their defaults, whether or not this is ever called. */
  setTerminationCriteria(criteria: TerminationCriteria = {}): void {
    const known = [
      "ftol",
      "xtol",
      "computationTime",
      "minIterations",
      "maxIterations",
      "maxEvaluations",
      "infeasibleAllowed",
      "conTol",
      "tolWait",
    ];
    refuseUnknown("setTerminationCriteria", criteria, known);
    const {
      ftol,
      xtol,
      computationTime = null,
      minIterations,
      maxIterations,
      maxEvaluations = null,
      infeasibleAllowed = false,
      conTol = null,
      tolWait,
    } = criteria;
    if ([ftol, xtol, computationTime, maxIterations, maxEvaluations].every((criterion) => criterion === null)) {
      throw new ModelError(
        "at least one of ftol, xtol, computationTime, maxIterations and maxEvaluations must not be null",
      );
    }
    const orOff = (value: number | null | undefined, off: number): number | undefined => (value === null ? off : value);
    const settings = checkedSettings({
      ftol: orOff(ftol, 0),
      xtol: orOff(xtol, 0),
      timeLimit:
        computationTime === null ? undefined : SECONDS_PER_MINUTE * nonnegative(computationTime, "computationTime"),
      minIterations: orOff(minIterations, 1),
      maxIterations: orOff(maxIterations, Number.MAX_SAFE_INTEGER),
      maxEvaluations: maxEvaluations ?? undefined,
      tolWait,
    });
    this.criteria = {
      settings,
      infeasibleAllowed,
      conTol: conTol === null ? undefined : nonnegative(conTol, "conTol"),
    };
  }

  private requireCompiled(action: string): NonNullable<SPPA["compiled"]> {
    if (this.compiled) return this.compiled;
    throw new ModelError(`call compile before ${action}, and again after each change to the problem`);
  }

  /** Prints the compiled problem, unless `returnStr` is true, and gives its text. */
  print(returnStr = false): string {
    const { objective, vars } = this.requireCompiled("print");
    const text = [
      this.name,
      "minimize",
      `  ${objective.name}: ${objective.expr}`,
      "subject to",
      ...this.restrictions.map(({ name, expr, equality }) => `  ${name}: ${expr} ${equality ? "=" : ">="} 0`),
      "variables",
      ...vars.map(
        ({ name, lowBound, upBound, varType, expand }) =>
          `  ${lowBound} <= ${name} <= ${upBound}, ${varType}${expand ? ", expanded" : ""}`,
      ),
    ].join("\n");
    if (!returnStr) console.log(text);
    return text;
  }

  /** Writes what `print` shows to `filename`, by default the problem's name, with `.sppa` appended. */
  write(filename: string = this.name): void {
    this.requireCompiled("write");
    if (!this.host?.writeFile) throw new ModelError('write needs a file system: import SPPA from "sppa/node"');
    this.host.writeFile(filename.endsWith(".sppa") ? filename : `${filename}.sppa`, `${this.print(true)}\n`, false);
  }

  /** `verbose`, on by default, logs each iteration, and `milpMsg` each MILP. */
  async solve(options: { verbose?: boolean | number | null; milpMsg?: boolean } = {}): Promise<SolverResult> {
    refuseUnknown("solve", options, ["verbose", "milpMsg"]);
    const { verbose = true, milpMsg = false } = options;
    const compiled = this.requireCompiled("solve");
    const { settings, infeasibleAllowed, conTol } = this.criteria;
    const restrictions = this.restrictions.map((restriction) => ({
      ...restriction,
      conTol: conTol ?? restriction.conTol,
    }));
    const [{ runProblem }, backend] = await Promise.all([import("./run-problem.js"), loadBackend(compiled.solver)]);
    const resolved = resolveSettings(compiled.settings, settings);
    return runProblem({
      ...compiled,
      restrictions,
      settings: resolved,
      backend,
      infeasibleAllowed,
      verbose: Boolean(verbose),
      milpMsg,
    });
  }
}
