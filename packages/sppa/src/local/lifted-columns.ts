/** Which columns of a problem a local solve moves: not those that the box pins, and some that terms define. */
import { curveOf } from "../problem/curves.js";
import { Interval } from "../problem/interval.js";
import { LIST_WORK, type Pacer } from "../problem/pacer.js";
import { type Box, copyBox, type Problem, type Term } from "../problem/problem.js";
import { exactPoles } from "../problem/stretches.js";
import { IntList } from "./int-list.js";

/** An argument that depends on more variables than this becomes a variable itself, or the Hessian would be dense. */
const WIDEST_ARGUMENT = 40;
/** A range this narrow against its place has no interior to work in. A place near 0 counts as the second number. */
const PINNED_WIDTH = 1e-11;
const LEAST_PLACE = 1e-2;
/** An interval that passes the end of a domain by no more than this does so by its outward rounding. */
const DOMAIN_ROUNDING = 1e-12;

export function isPinned(box: Box, column: number): boolean {
  const low = box.lower[column];
  return Number.isFinite(low) && box.upper[column] - low <= PINNED_WIDTH * Math.max(LEAST_PLACE, Math.abs(low));
}

/** The variables that each column varies with. Of more than `WIDEST_ARGUMENT`, it keeps just one more. */
class Supports {
  private readonly members: IntList;
  private readonly start: Int32Array;
  private readonly end: Int32Array;
  private readonly lastIn: Int32Array;

  constructor(box: Box) {
    const size = box.lower.length;
    this.members = new IntList(2 * size);
    this.start = new Int32Array(size);
    this.end = new Int32Array(size);
    this.lastIn = new Int32Array(size).fill(-1);
    for (let column = 0; column < size; column++) if (!isPinned(box, column)) this.makeVariable(column);
  }

  widthOf(column: number): number {
    return this.end[column] - this.start[column];
  }

  makeVariable(column: number): void {
    this.start[column] = this.members.length;
    this.members.push(column);
    this.end[column] = this.members.length;
  }

  join(column: number, args: readonly number[]): void {
    const { members, start, end, lastIn } = this;
    const full = members.length + WIDEST_ARGUMENT + 1;
    start[column] = members.length;
    for (const arg of args) {
      for (let q = start[arg]; q < end[arg] && members.length < full; q++) {
        const variable = members.items[q];
        if (lastIn[variable] !== column) members.push(variable);
        lastIn[variable] = column;
      }
    }
    end[column] = members.length;
  }
}

/** Whether the term lacks a value somewhere. */
function hasHazard(term: Term): boolean {
  if (term.kind !== "curve") return term.kind === "quotient";
  const curve = curveOf(term);
  return curve.domain.some(Number.isFinite) || exactPoles(curve).length > 0;
}

/** The argument, if any, whose `natural` range, which follows from the variables' bounds alone, is unsafe for the term. */
function argumentAtRisk(term: Term, natural: Box, box: Box): number | undefined {
  if (term.kind !== "curve" && term.kind !== "quotient") return undefined;
  const arg = term.args[term.args.length - 1];
  const low = natural.lower[arg];
  const high = natural.upper[arg];
  if (term.kind === "curve") {
    const [from, to] = curveOf(term).domain;
    if (low < from - DOMAIN_ROUNDING || high > to + DOMAIN_ROUNDING) return arg;
  }
  const poles = term.kind === "curve" ? exactPoles(curveOf(term)) : [0];
  const onlyBoxAvoids = (pole: number): boolean =>
    low < pole && high > pole && (box.lower[arg] >= pole || box.upper[arg] <= pole);
  return poles.some(onlyBoxAvoids) ? arg : undefined;
}

/**
 * Marks the defined columns to treat as variables, each tied to its term by an equation. Bounds on such a variable keep a
 * function's argument in its domain at every iterate, which its definition alone would not.
 */
export function columnsToLift(problem: Problem, box: Box, pacer: Pacer): Uint8Array {
  const { size, terms, termOf } = problem;
  const isLifted = new Uint8Array(size);
  const natural = copyBox(box);
  const interval = new Interval();
  const supports = new Supports(box);
  const lift = (column: number | undefined): void => {
    if (column === undefined || !termOf[column] || supports.widthOf(column) === 0) return;
    isLifted[column] = 1;
    natural.lower[column] = box.lower[column];
    natural.upper[column] = box.upper[column];
    supports.makeVariable(column);
  };
  const needsRanges = terms.some(hasHazard);
  for (const term of terms) {
    const { column, args } = term;
    if (needsRanges) lift(argumentAtRisk(term, natural, box));
    if (term.kind !== "sum") for (const arg of args) if (supports.widthOf(arg) > WIDEST_ARGUMENT) lift(arg);
    supports.join(column, args);
    pacer.did(LIST_WORK * (args.length + supports.widthOf(column)));
    if (!needsRanges) continue;
    interval.ofTerm(term, natural.lower, natural.upper);
    natural.lower[column] = interval.low;
    natural.upper[column] = interval.high;
  }
  return isLifted;
}
