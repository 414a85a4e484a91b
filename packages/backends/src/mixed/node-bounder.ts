import type { Basis, LinearProgram } from "@sppa/core";
import { sizeOf } from "../adapters/adapter.js";
import { exactVerdict, fitsExactly, QUICK_WORK } from "../exact/exact-verdict.js";
import { withoutIntegers } from "../guard/clean.js";
import type { Inquiry } from "../guard/inquiry.js";
import { Forgive } from "../linear/duality.js";
import { solveLinear } from "../linear/solve-linear.js";
import { WarmRelaxations } from "../simplex/warm-relaxations.js";

/** Work is counted in the warm simplex's steps, of which a second holds some 3e8. These are the prices of the rest. */
const NODE_WORK = 2e4;
const NODE_WORK_PER_ENTRY = 60;
const EXACT_STEP_WORK = 100;
const BACKEND_WORK = 1e6;
const BACKEND_WORK_PER_ENTRY = 3000;
/** The warm simplex gives up on programs beyond this size before it gets anywhere. */
const LARGEST_WARM = 50_000;

/** A certified bound, `Infinity` for an infeasible part, and the point of the relaxation where there is one. */
export interface NodeBound {
  readonly bound: number;
  readonly values?: Float64Array;
  readonly basis?: Basis;
}

/** Bounds the linear relaxations of the parts of one program. */
export class NodeBounder {
  private otherWork = 0;
  private readonly warm: WarmRelaxations;
  private readonly size: number;

  constructor(
    private readonly inquiry: Inquiry,
    program: LinearProgram,
  ) {
    this.size = sizeOf(program);
    // Where exact arithmetic can take over, nothing needs to be forgiven.
    this.warm = new WarmRelaxations(fitsExactly(program, QUICK_WORK) ? Forgive.never : Forgive.far);
  }

  get work(): number {
    return this.warm.work + this.otherWork;
  }

  chargeNode(): void {
    this.otherWork += NODE_WORK + NODE_WORK_PER_ENTRY * this.size;
  }

  quickly(part: LinearProgram, basis: Basis | undefined, cutoff: number): NodeBound | undefined {
    const result = this.size <= LARGEST_WARM ? this.warm.solve(part, basis, cutoff) : undefined;
    if (result?.status === "infeasible") return { bound: Infinity };
    return result?.status === "optimal" ? result : undefined;
  }

  /** To the last digit, starting from the point `near`. */
  async precisely(part: LinearProgram, near: Float64Array | undefined): Promise<NodeBound> {
    const onWork = (work: number): void => {
      this.otherWork += EXACT_STEP_WORK * work;
    };
    const exact = exactVerdict(part, { mostWork: QUICK_WORK, isOver: this.inquiry.isOver, values: near, onWork });
    if (typeof exact === "object" && exact.status !== "unbounded") {
      return exact.status === "optimal" ? { bound: exact.bound, values: exact.values } : { bound: Infinity };
    }
    this.otherWork += BACKEND_WORK + BACKEND_WORK_PER_ENTRY * this.size;
    const result = await solveLinear(this.inquiry, withoutIntegers(part));
    if (result.status === "infeasible") return { bound: Infinity };
    return result.status === "unbounded" ? { bound: -Infinity, values: result.point } : result;
  }
}
