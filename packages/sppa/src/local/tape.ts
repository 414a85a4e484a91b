import { LIST_WORK, Pacer } from "../problem/pacer.js";
import { type Box, evaluateTerms, type Term } from "../problem/problem.js";
import { curvedPairs } from "./partials.js";
import { Steps } from "./steps.js";

/** Against one multiplication: a call of a black box, a curve, any other term besides its arguments, and derivatives. */
const WORK = { blackBox: 60, curve: 20, term: 5, derivatives: 12 };
/** A curved pair is kept as three nodes: the term's and its two arguments', the second of which may be `SAME_NODE`. */
const PAIR_SIZE = 3;
const SAME_NODE = -1;

function workOfValue({ kind, args }: Term): number {
  if (kind === "blackbox") return WORK.blackBox;
  return kind === "curve" ? WORK.curve : WORK.term + args.length;
}

/** Differences call a black box about once for each pair of its arguments. */
function workOfDerivatives({ kind, args }: Term): number {
  return kind === "blackbox" ? WORK.blackBox * (args.length + 1) ** 2 : WORK.derivatives;
}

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
      gradientVariable.push(variable);
      end[node] = gradientVariable.length;
    }
    const slotOf = new Int32Array(variables.length).fill(-1);
    const targets: number[] = [];
    const pairNodes: number[] = [];
    const pairStart: number[] = [];
    const varying: Term[] = [];
    for (const term of terms) {
      start[term.column] = gradientVariable.length;
      for (const arg of term.args) {
        for (let q = start[arg]; q < end[arg]; q++) {
          const variable = gradientVariable[q];
          const isNewToTerm = slotOf[variable] < start[term.column];
          if (isNewToTerm) {
            slotOf[variable] = gradientVariable.length;
            gradientVariable.push(variable);
          }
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
      pairStart.push(pairNodes.length / PAIR_SIZE);
      for (const [i, j] of curvedPairs(term))
        pairNodes.push(term.column, term.args[i], i === j ? SAME_NODE : term.args[j]);
    }
    this.steps = new Steps(varying);
    this.pairNodes = Int32Array.from(pairNodes);
    this.pairStart = Int32Array.from(pairStart);
    this.gradient = new Float64Array(gradientVariable.length).fill(1);
    this.gradientTarget = Int32Array.from(targets);
    this.second = new Float64Array(this.pairNodes.length / PAIR_SIZE);
    this.hessianTarget = this.placeHessian();
    this.hessian = new Float64Array(variables.length + this.hessianRow.length);
    this.valueCost = varying.reduce((total, term) => total + workOfValue(term), 0);
    const derivatives = varying.reduce((total, term) => total + workOfDerivatives(term), 0);
    this.cost = derivatives + 2 * this.steps.args.length + targets.length + this.hessianTarget.length;
  }

  private placeHessian(): Int32Array {
    const { pairNodes, gradientStart: start, gradientEnd: end, gradientVariable, hessianRow, hessianColumn } = this;
    const count = this.variables.length;
    const slots = new Map<number, number>();
    const targets: number[] = [];
    for (let p = 0; p < pairNodes.length; p += PAIR_SIZE) {
      const a = pairNodes[p + 1];
      const b = pairNodes[p + 2];
      const isSquare = b === SAME_NODE;
      const last = isSquare ? end[a] : end[b];
      for (let q = start[a]; q < end[a]; q++) {
        for (let r = isSquare ? q : start[b]; r < last; r++) {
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
      const weight = adjoints[pairNodes[PAIR_SIZE * pair]] * second[pair];
      const a = pairNodes[PAIR_SIZE * pair + 1];
      const b = pairNodes[PAIR_SIZE * pair + 2];
      for (let q = start[a]; q < end[a]; q++) {
        const outer = weight * gradient[q];
        if (b === SAME_NODE) {
          for (let r = q; r < end[a]; r++) hessian[hessianTarget[target++]] += outer * gradient[r];
        } else {
          for (let r = start[b]; r < end[b]; r++) {
            const slot = hessianTarget[target++];
            // The pair adds ∇a ∇bᵀ and its transpose, which meet on the diagonal.
            hessian[slot] += (slot < count ? 2 : 1) * outer * gradient[r];
          }
        }
      }
    }
  }
}
