/** Which columns of a problem a local solve moves: not those that the box pins, and some that terms define. */
import { curveOf } from "../problem/curves.js";
import { Interval } from "../problem/interval.js";
import { LIST_WORK, type Pacer } from "../problem/pacer.js";
import { type Box, copyBox, type Problem, type Term } from "../problem/problem.js";
import { exactPoles } from "../problem/stretches.js";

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
 * The defined columns to treat as variables, each tied to its term by an equation. Bounds on such a variable keep a
 * function's argument in its domain at every iterate, which its definition alone would not.
 */
export function columnsToLift(problem: Problem, box: Box, pacer: Pacer): Set<number> {
  const lifted = new Set<number>();
  const natural = copyBox(box);
  const interval = new Interval();
  // How many variables each column varies with.
  const width = Int32Array.from(problem.integer, (_, column) => +!isPinned(box, column));
  const lift = (column: number | undefined): void => {
    if (column === undefined || !problem.termOf[column] || width[column] === 0) return;
    lifted.add(column);
    natural.lower[column] = box.lower[column];
    natural.upper[column] = box.upper[column];
    width[column] = 1;
  };
  const support: (Set<number> | undefined)[] = [];
  for (const term of problem.terms) {
    lift(argumentAtRisk(term, natural, box));
    if (term.kind !== "sum") for (const arg of term.args) if (width[arg] > WIDEST_ARGUMENT) lift(arg);
    const reach = new Set<number>();
    for (const arg of term.args) {
      const inner = lifted.has(arg) ? undefined : support[arg];
      if (inner) for (const variable of inner) reach.add(variable);
      else if (width[arg] > 0) reach.add(arg);
    }
    support[term.column] = reach;
    width[term.column] = reach.size;
    pacer.did(LIST_WORK * (term.args.length + reach.size));
    interval.ofTerm(term, natural.lower, natural.upper);
    natural.lower[term.column] = interval.low;
    natural.upper[term.column] = interval.high;
  }
  return lifted;
}
