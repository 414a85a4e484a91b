import { type Diagnostic, ModelError } from "@sppa/core";
import type {
  ConstraintList,
  ModelClass,
  NamedNumbers,
  NoSolution,
  Packed,
  Progress,
  Repair,
  SizeToSolve,
  Solution,
  Verification,
} from "@sppa/driver";

export type Standing = Omit<Progress, "incumbent">;

/** The fields of a result that the statements after `solve;` add to. */
export type Reported = Pick<Solution, "output" | "warnings" | "errors">;

/** What is known of a solve once its model is built. */
export interface Built extends Pick<Solution, "output" | "warnings"> {
  readonly variables: number;
  /** A script has no one model, and what a solve of it proves is no claim about its end. */
  readonly isScript?: boolean;
}

export interface PackedPoint
  extends Omit<Solution, "value" | "rows" | "tables" | "values" | "constraints" | "reducedCosts"> {
  /** In the order of the model's columns, which its defined variables follow. */
  readonly values: Packed<NamedNumbers>;
  readonly constraints: Packed<ConstraintList>;
  readonly reducedCosts: Packed<NamedNumbers> | null;
}

/** A packed list whose names can also be read one by one. */
export type Named<List> = List & { readonly names: readonly string[] };

export interface Point extends PackedPoint {
  readonly values: Named<PackedPoint["values"]>;
  readonly constraints: Named<PackedPoint["constraints"]>;
  readonly reducedCosts: Named<PackedPoint["values"]> | null;
}

interface Pointless<Plan> extends Omit<NoSolution, "repair"> {
  readonly values?: undefined;
  readonly repair?: Omit<Repair, "plan"> & { readonly plan: Plan };
}

/** A result as plain data, which a worker sends. */
export type PackedAnswer = PackedPoint | Pointless<PackedPoint>;

/** A result as a front gets it. */
export type Answer = Point | Pointless<Point>;

/** What was found of a plan. */
export interface Verdict<Plan = Point> extends Omit<Verification, "plan">, Pick<Solution, "errors"> {
  readonly plan?: Plan;
}

export interface Preview {
  readonly status: "ok";
  /** Absent where the model is too large to classify at every edit. */
  readonly class?: ModelClass;
  readonly variables: number;
  readonly constraints: number;
  readonly warnings: readonly Diagnostic[];
}

export interface Summary extends Preview {
  readonly class: ModelClass;
  readonly integers: number;
  readonly nonzeros: number;
  readonly toSolve: SizeToSolve;
}

export interface Written {
  readonly status: "ok";
  readonly file: string;
  /** How the file differs from the model as written. */
  readonly notes: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

export interface Failure {
  readonly status: "error";
  readonly errors: readonly Diagnostic[];
  /** What a script printed before the error. */
  readonly output?: string;
}

export type Outcome = Answer | Verdict | Preview | Summary | Written | Failure;

export function isVerdict(outcome: Outcome): outcome is Verdict {
  return "missing" in outcome;
}

export function failure(error: unknown): Failure {
  if (error instanceof ModelError) return { status: "error", errors: error.diagnostics };
  return { status: "error", errors: [{ message: error instanceof Error ? error.message : String(error) }] };
}
