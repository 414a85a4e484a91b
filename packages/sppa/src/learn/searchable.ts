/** What a problem is given before a search: its alternatives written out, and a Boolean for each order of two tasks. */
import {
  type Alternative,
  atLeast,
  atMost,
  type DiscreteProblem,
  greatestOf,
  isRuledOut,
  type Literal,
  leastOf,
  type Machine,
  negated,
  precedence,
  type Shifted,
  TRUE,
  valueOfShifted,
  ZERO_VIEW,
} from "../problem/discrete.js";
import { Extension } from "./extension.js";
import { machineGroups } from "./machine-groups.js";
import { addOrder, type Free, orderedVariables, pairsInPools, pairsOnMachines } from "./orders.js";
import { Propagation } from "./propagation.js";
import type { Searchable } from "./solver.js";

/** With more values than this in all, distinct variables are kept apart by their bounds alone. */
const MOST_VALUES = 20_000;
/** The first propagation may take this much work for each view. */
const FIRST_WORK_PER_VIEW = 1000;

/** For each view, precedence and clause: the work of building it, and of giving it to a solver. */
const PREPARING_WORK = 150;

/** Each length that a mode has is a step of the length's range, and each step a precedence between the start and the end. */
function writeOutAlternative(extension: Extension, { start, end, length, modes }: Alternative): void {
  const open = modes.filter(({ chosen }) => !isRuledOut(extension.low, chosen));
  const chosenAmong = (test: (itsLength: number) => boolean): Literal[] =>
    open.filter((mode) => test(mode.length)).map(({ chosen }) => chosen);
  extension.addClause(chosenAmong(() => true));
  extension.addAtMostOne(chosenAmong(() => true));
  for (const mode of open)
    for (const side of [atLeast, atMost]) extension.addClause([negated(mode.chosen), side(length, mode.length)]);
  for (const step of new Set(open.map((mode) => mode.length))) {
    extension.addClause([atLeast(length, step), ...chosenAmong((other) => other < step)]);
    extension.addClause([atMost(length, step), ...chosenAmong((other) => other > step)]);
    extension.precedences.push(
      precedence(start, end, step, atLeast(length, step)),
      precedence(end, start, -step, atMost(length, step)),
    );
  }
}

/** A Boolean for each value of each operand, of which one holds for each operand and at most one for each value. */
function writeOutDistinct(extension: Extension, operands: readonly Shifted[]): void {
  const { low } = extension;
  const takers = new Map<number, Literal[]>();
  for (const operand of operands) {
    const options: Literal[] = [];
    for (let value = leastOf(low, operand); value <= greatestOf(low, operand); value++) {
      const isIt = extension.addBoolean((values) => valueOfShifted(values, operand) === value);
      for (const side of [atLeast, atMost]) extension.addClause([negated(isIt), side(operand, value)]);
      extension.addClause([isIt, atMost(operand, value - 1), atLeast(operand, value + 1)]);
      options.push(isIt);
      takers.set(value, [...(takers.get(value) ?? []), isIt]);
    }
    extension.clauses.push(options);
  }
  for (const literals of takers.values()) {
    extension.addAtMostOne(literals);
    if (takers.size === operands.length) extension.clauses.push(literals);
  }
}

/** Distinct values are tasks of length 1 on one machine. */
function asMachine(operands: readonly Shifted[]): Machine {
  const length = { view: ZERO_VIEW, offset: 1 };
  return {
    tasks: operands.map((start) => ({ start, end: { ...start, offset: start.offset + 1 }, length, busy: TRUE })),
  };
}

export interface Prepared extends Searchable {
  /** A point of the problem as given, with the values of the variables that have been added. */
  extend(values: Float64Array): Float64Array;
  /** What preparing it took. */
  readonly work: number;
}

/** With `free`, only the tasks of those start views need orders: the problem has those of the others already. */
export function searchable(given: DiscreteProblem, checkpoint?: () => void, free?: Free): Prepared {
  const extension = new Extension(given);
  const { low } = extension;
  for (const alternative of given.alternatives) writeOutAlternative(extension, alternative);
  const valueCount = given.distinct
    .flat()
    .reduce((total, each) => total + greatestOf(low, each) - leastOf(low, each) + 1, 0);
  if (valueCount <= MOST_VALUES) for (const operands of given.distinct) writeOutDistinct(extension, operands);
  const machines = [...given.machines, ...given.distinct.map(asMachine)];
  // Narrow windows leave few pairs.
  const first = new Propagation({ ...extension.problem, machines: [], pools: [] }, { checkpoint });
  if (!first.isRefuted && first.run(FIRST_WORK_PER_VIEW * low.length) !== "conflict")
    for (const [view, bound] of first.trail.low.entries()) low[view] = bound;
  const pairs = pairsOnMachines(low, given.machines, free);
  for (const pair of [...(pairs ?? []), ...pairsInPools(low, given.pools, free)]) addOrder(extension, pair);
  const ordered = pairs ? orderedVariables(given) : new Set();
  const splittable = Uint8Array.from({ length: low.length / 2 }, (_, variable) => +!ordered.has(variable));
  const problem = { ...extension.problem, machines };
  const work = first.trail.work + PREPARING_WORK * (low.length + problem.precedences.length + problem.clauses.length);
  // Edge finding pays under a common deadline. A sum of costs sets none, and the held tasks of a neighbourhood are in order.
  const isLoose = given.costs.views.length > 1 || free !== undefined;
  const sparesMachines = isLoose && pairs !== undefined && given.distinct.length === 0;
  return {
    problem,
    splittable,
    sparesMachines,
    implied: free ? [] : machineGroups(given),
    checkpoint,
    extend: extension.extend,
    work,
  };
}
