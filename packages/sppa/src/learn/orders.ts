/** A Boolean for the order of each two tasks that cannot run together. */
import {
  type DiscreteProblem,
  greatestOf,
  holdsAt,
  isRuledOut,
  isSure,
  type Literal,
  leastOf,
  type Machine,
  negated,
  type Pool,
  precedence,
  type Task,
  valueOfShifted,
  variableOfView,
  waitBetween,
} from "../problem/discrete.js";
import type { Extension } from "./extension.js";

/** With more pairs of tasks than this, the search splits start times instead. */
const MOST_PAIRS = 40_000;

/** The start views of the tasks that need orders, if not all do. */
export type Free = ReadonlySet<number> | undefined;

/** Calls `visit` for the pairs whose windows overlap, and of which one is free, until it says to stop. */
function everyMeetingPair(
  low: ArrayLike<number>,
  tasks: readonly Task[],
  free: Free,
  visit: (a: number, b: number) => boolean,
): boolean {
  const startOf = (task: number): number => leastOf(low, tasks[task].start);
  const isFree = (task: number): boolean => !free || free.has(tasks[task].start.view);
  const order = [...tasks.keys()]
    .filter((task) => !isRuledOut(low, tasks[task].busy))
    .sort((a, b) => startOf(a) - startOf(b));
  const freeOrder = order.filter(isFree);
  let freeSeen = 0;
  return order.every((a, k) => {
    if (isFree(a)) freeSeen++;
    const [later, first] = isFree(a) ? [order, k + 1] : [freeOrder, freeSeen];
    const end = greatestOf(low, tasks[a].end);
    for (let next = first; next < later.length && startOf(later[next]) < end; next++)
      if (!visit(a, later[next])) return false;
    return true;
  });
}

function keyOfPair(a: Task, b: Task): string {
  const [first, second] = [a, b].map(
    ({ start, end, busy }) => `${start.view}+${start.offset} ${end.view}+${end.offset} ${busy.view}>${busy.bound}`,
  );
  return first < second ? `${first} ${second}` : `${second} ${first}`;
}

/** Two tasks, and the least waits if the first is first, and if the second is. */
export type Pair = readonly [Task, Task, number, number];

/** The pairs that may meet on a machine, or `undefined` if there are too many. */
export function pairsOnMachines(low: ArrayLike<number>, machines: readonly Machine[], free: Free): Pair[] | undefined {
  const pairs: Pair[] = [];
  const areFew = machines.every((machine) =>
    everyMeetingPair(low, machine.tasks, free, (a, b) => {
      const [there, back] = [waitBetween(machine, "leastWaits", a, b), waitBetween(machine, "leastWaits", b, a)];
      const pair = [machine.tasks[a], machine.tasks[b], there, back] as const;
      return pairs.push(pair) <= MOST_PAIRS;
    }),
  );
  return areFew ? pairs : undefined;
}

/** The pairs that are too tall for some pool together, as far as there is room for them. */
export function pairsInPools(low: ArrayLike<number>, pools: readonly Pool[], free: Free): Pair[] {
  const pairs = new Map<string, Pair>();
  let seen = 0;
  for (const { tasks, heights, capacity } of pools) {
    everyMeetingPair(low, tasks, free, (a, b) => {
      if (leastOf(low, heights[a]) + leastOf(low, heights[b]) > greatestOf(low, capacity))
        pairs.set(keyOfPair(tasks[a], tasks[b]), [tasks[a], tasks[b], 0, 0]);
      return ++seen < MOST_PAIRS;
    });
  }
  return [...pairs.values()];
}

function turned([a, b, there, back]: Pair): Pair {
  return [b, a, back, there];
}

/** A Boolean is first tried as false. That puts the tasks in the order of their declaration, which seldom has a cycle. */
export function addOrder(extension: Extension, pair: Pair): void {
  const [a, b, there, back] = pair[0].start.view < pair[1].start.view ? turned(pair) : pair;
  const conditions = [a.busy, b.busy].filter((busy) => !isSure(extension.low, busy));
  const addBefore = (first: Task, second: Task, wait: number): Literal => {
    const isBefore = extension.addBoolean(
      (values) =>
        conditions.every((busy) => holdsAt(values, busy)) &&
        valueOfShifted(values, first.end) <= valueOfShifted(values, second.start),
    );
    extension.precedences.push(precedence(first.end, second.start, wait, isBefore));
    for (const busy of conditions) extension.clauses.push([negated(isBefore), busy]);
    return isBefore;
  };
  const isBefore = addBefore(a, b, there);
  if (conditions.length === 0) {
    extension.precedences.push(precedence(b.end, a.start, back, negated(isBefore)));
    return;
  }
  const isAfter = addBefore(b, a, back);
  extension.addClause([isBefore, isAfter, ...conditions.map(negated)]);
  extension.clauses.push([negated(isBefore), negated(isAfter)]);
}

/** The variables whose values follow from the orders, if every pair has one. */
export function orderedVariables({ machines, pools, alternatives, costs, objective }: DiscreteProblem): Set<number> {
  const variablesOf = (spans: readonly Pick<Task, "start" | "end">[]): number[] =>
    spans.flatMap(({ start, end }) => [start.view, end.view].map(variableOfView));
  const times = new Set([...variablesOf(machines.flatMap(({ tasks }) => tasks)), ...variablesOf(alternatives)]);
  for (const variable of variablesOf(pools.flatMap(({ tasks }) => tasks))) times.delete(variable);
  if (times.size > 0) for (const view of [objective, ...costs.views]) times.add(variableOfView(view));
  return times;
}
