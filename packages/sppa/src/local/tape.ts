import { LIST_WORK, Pacer } from "../problem/pacer.js";
import { type Box, evaluateTerms, type Term } from "../problem/problem.js";
import { hessianPattern } from "./hessian-pattern.js";
import { IntList } from "./int-list.js";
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

/** The nodes of the terms' curved pairs. Writes in `pairStart` where those of each term begin. */
function listPairs(terms: readonly Term[], pairStart: Int32Array): Int32Array {
  const nodes = new IntList(PAIR_SIZE * terms.length);
  for (let t = 0; t < terms.length; t++) {
    const { column, args } = terms[t];
    pairStart[t] = nodes.length / PAIR_SIZE;
    for (const pair of curvedPairs(terms[t])) {
      nodes.push(column);
      nodes.push(args[pair[0]]);
      nodes.push(pair[0] === pair[1] ? SAME_NODE : args[pair[1]]);
    }
  }
  return nodes.toArray();
}

/**
 * Values, sparse gradients and a sparse Hessian for a list of terms over some variables.
 *
 * Each node carries its gradient by the variables, pushed forward through the terms. With adjoints āₜ from one
 * backward pass, the Hessian of the weighted outputs is Σₜ āₜ Σᵢⱼ ∂²t/∂aᵢ∂aⱼ · ∇aᵢ ∇aⱼᵀ.
 * All index work happens once, here in the constructor.
 */
export class Tape {
  /** The node of each variable. */
  readonly variables: Int32Array;
  readonly values: Float64Array;
  /** Node `k` has the gradient entries from `gradientStart[k]` up to `gradientEnd[k]`. */
  readonly gradientStart: Int32Array;
  readonly gradientEnd: Int32Array;
  readonly gradientVariable: Int32Array;
  readonly gradient: Float64Array;
  /** The diagonal comes first, one entry for each variable, and then the entries at these places below it. */
  readonly hessianRow: Int32Array;
  readonly hessianColumn: Int32Array;
  readonly hessian: Float64Array;
  /** Set these for the outputs, and all others to 0, before `computeHessian`. */
  readonly adjoints: Float64Array;
  /** Arithmetic in one round of values and derivatives. */
  readonly cost: number;
  /** The same for values alone. */
  readonly valueCost: number;
  private readonly constants: readonly Term[];
  private readonly steps: Steps;
  private readonly second: Float64Array;
  private readonly gradientTarget: Int32Array;
  private readonly pairNodes: Int32Array;
  private readonly pairStart: Int32Array;
  private readonly hessianTarget: Int32Array;

  constructor(
    nodeCount: number,
    variables: readonly number[],
    terms: readonly Term[],
    private readonly pacer = new Pacer(),
  ) {
    this.variables = new Int32Array(variables);
    this.values = new Float64Array(nodeCount);
    this.adjoints = new Float64Array(nodeCount);
    this.gradientStart = new Int32Array(nodeCount);
    this.gradientEnd = new Int32Array(nodeCount);
    [this.gradientVariable, this.gradientTarget] = this.placeGradients(terms);
    this.gradient = new Float64Array(this.gradientVariable.length).fill(1);
    const varies = ({ column }: Term): boolean => this.gradientEnd[column] > this.gradientStart[column];
    const varying = terms.filter(varies);
    this.constants = terms.filter((term) => !varies(term));
    this.steps = new Steps(varying);
    this.pairStart = new Int32Array(varying.length);
    this.pairNodes = listPairs(varying, this.pairStart);
    this.second = new Float64Array(this.pairNodes.length / PAIR_SIZE);
    const pattern = hessianPattern(variables.length, ...this.listProducts());
    this.hessianRow = pattern.rows;
    this.hessianColumn = pattern.columns;
    this.hessianTarget = pattern.slots;
    this.hessian = new Float64Array(variables.length + this.hessianRow.length);
    this.valueCost = varying.reduce((total, term) => total + workOfValue(term), 0);
    const derivatives = varying.reduce((total, term) => total + workOfDerivatives(term), 0);
    this.cost = derivatives + 2 * this.steps.args.length + this.gradientTarget.length + this.hessianTarget.length;
  }

  /** Gives the variable of each gradient entry, and the entry that each product of the chain rule is added to. */
  private placeGradients(terms: readonly Term[]): [Int32Array, Int32Array] {
    const { variables, gradientStart: start, gradientEnd: end } = this;
    const entries = new IntList(variables.length + terms.length);
    const targets = new IntList(terms.length);
    for (let variable = 0; variable < variables.length; variable++) {
      start[variables[variable]] = variable;
      end[variables[variable]] = variable + 1;
      entries.push(variable);
    }
    const slotOf = new Int32Array(variables.length).fill(-1);
    for (const { column, args } of terms) {
      start[column] = entries.length;
      for (let k = 0; k < args.length; k++) {
        for (let q = start[args[k]]; q < end[args[k]]; q++) {
          const variable = entries.items[q];
          const isNewToTerm = slotOf[variable] < start[column];
          if (isNewToTerm) {
            slotOf[variable] = entries.length;
            entries.push(variable);
          }
          targets.push(slotOf[variable]);
        }
      }
      end[column] = entries.length;
      this.pacer.did(LIST_WORK * (1 + end[column] - start[column]));
    }
    return [entries.toArray(), targets.toArray()];
  }

  /** The greater and the lesser variable of each product that `computeHessian` makes, in its order. */
  private listProducts(): [Int32Array, Int32Array] {
    const { pairNodes, gradientStart: start, gradientEnd: end, gradientVariable } = this;
    const rows = new IntList(pairNodes.length);
    const columns = new IntList(pairNodes.length);
    for (let p = 0; p < pairNodes.length; p += PAIR_SIZE) {
      const a = pairNodes[p + 1];
      const b = pairNodes[p + 2];
      const isSquare = b === SAME_NODE;
      const last = isSquare ? end[a] : end[b];
      const before = rows.length;
      for (let q = start[a]; q < end[a]; q++) {
        for (let r = isSquare ? q : start[b]; r < last; r++) {
          rows.push(Math.max(gradientVariable[q], gradientVariable[r]));
          columns.push(Math.min(gradientVariable[q], gradientVariable[r]));
        }
      }
      this.pacer.did(LIST_WORK * (rows.length - before));
    }
    return [rows.toArray(), columns.toArray()];
  }

  /** Evaluates what depends on no variable. False if part of that has no value. */
  computeConstants(): boolean {
    return evaluateTerms(this.constants, this.values);
  }

  computeValues(): boolean {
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
      const last = end[args[k]];
      for (let q = start[args[k]]; q < last; q++) gradient[gradientTarget[target++]] += partial * gradient[q];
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
