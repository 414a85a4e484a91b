import { LIST_WORK, Pacer } from "../problem/pacer.js";
import { type Box, evaluateTerms, type Term } from "../problem/problem.js";
import { curvedPairs } from "./partials.js";
import { Steps } from "./steps.js";

/**
 * Values, sparse gradients and a sparse Hessian for a list of terms over some variables.
 *
 * Each node carries its gradient by the variables, pushed forward through the terms. With adjoints āₜ from one
 * backward pass, the Hessian of the weighted outputs is Σₜ āₜ Σᵢⱼ ∂²t/∂aᵢ∂aⱼ · ∇aᵢ ∇aⱼᵀ.
 * All index work happens once, here in the constructor.
 */
export class Tape {
  readonly values: Float64Array;
  /** Node `k` has the gradient entries from `gradientStart[k]` up to `gradientEnd[k]`. */
  readonly gradientStart: Int32Array;
  readonly gradientEnd: Int32Array;
  readonly gradientVariable: number[] = [];
  readonly gradient: Float64Array;
  /** The diagonal comes first, one entry for each variable, and then the entries at these places below it. */
  readonly hessianRow: number[] = [];
  readonly hessianColumn: number[] = [];
  readonly hessian: Float64Array;
  /** Set these for the outputs, and all others to 0, before `computeHessian`. */
  readonly adjoints: Float64Array;
  /** Arithmetic in one round of values and derivatives. */
  readonly cost: number;
  /** The same for values alone, and how often they have been computed. */
  readonly valueCost: number;
  evaluations = 0;
  private readonly constants: Term[] = [];
  private readonly steps: Steps;
  private readonly second: Float64Array;
  private readonly gradientTarget: Int32Array;
  /** For each curved pair: the term's node and the two argument nodes. */
  private readonly pairNodes: Int32Array;
  private readonly pairStart: Int32Array;
  private readonly hessianTarget: Int32Array;

  constructor(
    nodeCount: number,
    readonly variables: readonly number[],
    terms: readonly Term[],
    private readonly pacer = new Pacer(),
  ) {
    const { gradientVariable } = this;
    this.values = new Float64Array(nodeCount);
    this.adjoints = new Float64Array(nodeCount);
    const start = new Int32Array(nodeCount);
    const end = new Int32Array(nodeCount);
    this.gradientStart = start;
    this.gradientEnd = end;
    for (const [variable, node] of variables.entries()) {
      start[node] = variable;
      end[node] = gradientVariable.push(variable);
    }
    const slotOf = new Int32Array(variables.length).fill(-1);
    const [targets, pairNodes, pairStart]: number[][] = [[], [], []];
    const varying: Term[] = [];
    for (const term of terms) {
      start[term.column] = gradientVariable.length;
      for (const arg of term.args) {
        for (let q = start[arg]; q < end[arg]; q++) {
          const variable = gradientVariable[q];
          if (slotOf[variable] < start[term.column]) slotOf[variable] = gradientVariable.push(variable) - 1;
          targets.push(slotOf[variable]);
        }
      }
      end[term.column] = gradientVariable.length;
      pacer.did(LIST_WORK * (1 + end[term.column] - start[term.column]));
      if (start[term.column] === end[term.column]) {
        this.constants.push(term);
        continue;
      }
      varying.push(term);
      pairStart.push(pairNodes.length / 3);
      for (const [i, j] of curvedPairs(term)) pairNodes.push(term.column, term.args[i], i === j ? -1 : term.args[j]);
    }
    this.steps = new Steps(varying);
    [this.pairNodes, this.pairStart] = [Int32Array.from(pairNodes), Int32Array.from(pairStart)];
    this.gradient = new Float64Array(gradientVariable.length).fill(1);
    this.gradientTarget = Int32Array.from(targets);
    this.second = new Float64Array(this.pairNodes.length / 3);
    this.hessianTarget = this.placeHessian();
    this.hessian = new Float64Array(variables.length + this.hessianRow.length);
    const calls = varying.reduce(
      (total, term) => total + (term.kind === "blackbox" ? 60 * (term.args.length + 1) ** 2 : 12),
      0,
    );
    this.valueCost = varying.reduce(
      (total, { kind, args }) => total + (kind === "blackbox" ? 60 : kind === "curve" ? 20 : 5 + args.length),
      0,
    );
    this.cost = calls + 2 * this.steps.args.length + targets.length + this.hessianTarget.length;
  }

  private placeHessian(): Int32Array {
    const { pairNodes, gradientStart: start, gradientEnd: end, gradientVariable, hessianRow, hessianColumn } = this;
    const count = this.variables.length;
    const slots = new Map<number, number>();
    const targets: number[] = [];
    for (let p = 0; p < pairNodes.length; p += 3) {
      const a = pairNodes[p + 1];
      const b = pairNodes[p + 2];
      for (let q = start[a]; q < end[a]; q++) {
        for (let r = b < 0 ? q : start[b]; r < end[b < 0 ? a : b]; r++) {
          const row = Math.max(gradientVariable[q], gradientVariable[r]);
          const column = Math.min(gradientVariable[q], gradientVariable[r]);
          let slot = row === column ? row : slots.get(row * count + column);
          if (slot === undefined) {
            slot = count + hessianRow.length;
            slots.set(row * count + column, slot);
            hessianRow.push(row);
            hessianColumn.push(column);
          }
          targets.push(slot);
          this.pacer.did(LIST_WORK);
        }
      }
    }
    return Int32Array.from(targets);
  }

  /** Evaluates what depends on no variable. False if part of that has no value. */
  computeConstants(): boolean {
    return evaluateTerms(this.constants, this.values);
  }

  computeValues(): boolean {
    this.evaluations++;
    return this.steps.evaluate(this.values);
  }

  /** At the point of the latest `computeValues`. Differences for a black box stay within `box`. */
  computeGradients(box: Box): void {
    const { steps, gradient, gradientTarget, gradientStart: start, gradientEnd: end } = this;
    const { args, partials } = steps;
    steps.differentiate(this.values, box, this.second, this.pairStart);
    gradient.fill(0, this.variables.length);
    let target = 0;
    for (let k = 0; k < args.length; k++) {
      const partial = partials[k];
      for (let q = start[args[k]]; q < end[args[k]]; q++) gradient[gradientTarget[target++]] += partial * gradient[q];
    }
  }

  /** At the point of the latest `computeGradients`. */
  computeHessian(): void {
    const { adjoints, second, pairNodes, gradient, hessian, hessianTarget } = this;
    const { gradientStart: start, gradientEnd: end } = this;
    const { node, argStart, args, partials } = this.steps;
    for (let s = node.length - 1; s >= 0; s--) {
      const adjoint = adjoints[node[s]];
      for (let k = argStart[s]; k < argStart[s + 1]; k++) adjoints[args[k]] += adjoint * partials[k];
    }
    hessian.fill(0);
    const count = this.variables.length;
    let target = 0;
    for (let pair = 0; pair < second.length; pair++) {
      const weight = adjoints[pairNodes[3 * pair]] * second[pair];
      const a = pairNodes[3 * pair + 1];
      const b = pairNodes[3 * pair + 2];
      for (let q = start[a]; q < end[a]; q++) {
        const outer = weight * gradient[q];
        if (b < 0) {
          for (let r = q; r < end[a]; r++) hessian[hessianTarget[target++]] += outer * gradient[r];
        } else {
          for (let r = start[b]; r < end[b]; r++) {
            const slot = hessianTarget[target++];
            hessian[slot] += (slot < count ? 2 : 1) * outer * gradient[r];
          }
        }
      }
    }
  }
}
