/**
 * A kept program on a backend. HiGHS holds the matrix and its factors from one solve to the next, and hears only of
 * the bounds. Any other backend is given the whole program each time.
 */
import { type Backend, type BackendOptions, type Basis, type LinearProgram, objectiveAt } from "@sppa/core";
import { sizeOf } from "../adapters/adapter.js";
import type { Answer } from "../guard/answer.js";
import { type Attempt, Inquiry } from "../guard/inquiry.js";
import { askWithDuals } from "../linear/dual-program.js";
import { elastic } from "../linear/feasibility.js";
import type { Bookmark, KeptProgram, KeptStatus } from "./kept-program.js";

/** A backend counts no arithmetic. A solve is taken for so many steps: at least, and for each number of the program. */
const WORK = { solve: 2e5, perEntry: 200 };
/** Balancing would scale by the bounds, and so change the matrix whenever they do. */
const AS_GIVEN: Attempt = { scaling: "light", careful: false };

export class KeptOnBackend implements KeptProgram {
  work = 0;
  objective = Number.NaN;
  private readonly program: LinearProgram;
  private readonly inquiry: Inquiry;
  private answer: Answer | undefined;
  private basis: Basis | undefined;

  constructor(backend: Backend, given: LinearProgram, limits: Pick<BackendOptions, "timeLimit" | "shouldStop">) {
    this.program = { ...given, columnLower: given.columnLower.slice(), columnUpper: given.columnUpper.slice() };
    this.inquiry = new Inquiry(backend, { ...limits, gap: 0, repeated: true });
  }

  setBounds(column: number, lower: number, upper: number): void {
    this.program.columnLower[column] = lower;
    this.program.columnUpper[column] = upper;
  }

  async solve(): Promise<KeptStatus> {
    const answer = await askWithDuals(this.inquiry, this.program, AS_GIVEN, this.basis);
    this.work += WORK.solve + WORK.perEntry * sizeOf(this.program);
    this.answer = answer;
    this.basis = answer.basis ?? this.basis;
    if (answer.status === "infeasible" || answer.dualRay) {
      // A backend's own ray may have either sign, or be missing.
      const { rowDuals } = await askWithDuals(this.inquiry, elastic(this.program), AS_GIVEN);
      this.answer = { ...answer, dualRay: rowDuals };
      return rowDuals ? "infeasible" : "failed";
    }
    if (answer.status !== "optimal" || !answer.values || !answer.rowDuals) return "failed";
    this.objective = objectiveAt(this.program, answer.values);
    return "optimal";
  }

  valueOf(column: number): number {
    return this.answer?.values?.[column] ?? Number.NaN;
  }

  multipliers(): Float64Array {
    return this.answer?.dualRay ?? this.answer?.rowDuals ?? new Float64Array(this.program.rowLower.length);
  }

  bookmark(): Bookmark {
    const { basis, program } = this;
    return {
      size: program.cost.length + program.rowLower.length,
      restore: () => {
        this.basis = basis;
      },
    };
  }
}
