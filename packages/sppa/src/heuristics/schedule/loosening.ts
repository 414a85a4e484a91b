/**
 * The neighbourhood of a schedule in which some tasks are free. The others keep their modes, and their order on each
 * resource, but not their times (Godard, Laborie and Nuijten, ICAPS 2005).
 */
import { type Random, randomInteger, shuffled } from "@sppa/core";
import {
  type DiscreteProblem,
  holdsAt,
  type Literal,
  type Machine,
  negated,
  opposite,
  type Pool,
  type Precedence,
  precedence,
  type Task,
  valueOfShifted,
  variableOfView,
  waitBetween,
} from "../../problem/discrete.js";

/** Gives the start views that are to be free, of those in `starts`, which are in the order of time. */
type Choice = (setting: Setting, count: number) => Iterable<number>;

interface Setting {
  readonly problem: DiscreteProblem;
  readonly values: Float64Array;
  readonly starts: readonly number[];
  readonly random: Random;
}

function resourcesOf({ machines, pools }: DiscreteProblem): (readonly Task[])[] {
  return [...machines, ...pools].map(({ tasks }) => tasks);
}

function inWindow({ starts, random }: Setting, count: number): number[] {
  const first = Math.max(
    0,
    Math.min(starts.length - count, randomInteger(random, -count >> 1, starts.length - (count >> 1))),
  );
  return starts.slice(first, first + count);
}

/** Within a window of three times the size. */
function onResources(setting: Setting, count: number): number[] {
  const { problem, values, random } = setting;
  const near = new Set(inWindow(setting, 3 * count));
  const tasks = shuffled(random, resourcesOf(problem)).flat();
  return tasks
    .filter(({ start, busy }) => near.has(start.view) && holdsAt(values, busy))
    .map(({ start }) => start.view);
}

/** The tasks that precedences link, as those of one job. */
function ofJobs({ problem, starts, random }: Setting, count: number): Set<number> {
  const startOf = new Map(starts.map((view) => [variableOfView(view), view]));
  for (const { start, end } of problem.alternatives) startOf.set(variableOfView(end.view), start.view);
  const links = new Map(starts.map((view) => [view, [] as number[]]));
  for (const { from, to } of problem.precedences) {
    const [a, b] = [from, to].map((view) => startOf.get(variableOfView(view)));
    if (a === undefined || b === undefined) continue;
    links.get(a)?.push(b);
    links.get(b)?.push(a);
  }
  const chosen = new Set<number>();
  for (const seed of shuffled(random, starts)) {
    if (chosen.size >= count) break;
    const job = new Set([seed]);
    for (const view of job) for (const other of links.get(view) ?? []) if (job.size < count) job.add(other);
    for (const view of job) chosen.add(view);
  }
  return chosen;
}

export const CHOICES: readonly Choice[] = [
  inWindow,
  ({ starts, random }) => shuffled(random, starts),
  onResources,
  ofJobs,
];

function chainOf(machine: Machine, held: readonly number[]): Precedence[] {
  const { tasks } = machine;
  return held
    .slice(1)
    .map((task, k) =>
      precedence(tasks[held[k]].end, tasks[task].start, waitBetween(machine, "leastWaits", held[k], task)),
    );
}

/** Each task takes the units of a resource from some that have ended, and so keeps after those. */
function handOvers({ tasks, heights, capacity }: Pool, held: readonly number[], values: Float64Array): Precedence[] {
  const endOf = (task: number): number => (task < 0 ? -Infinity : valueOfShifted(values, tasks[task].end));
  let holders = [{ task: -1, units: valueOfShifted(values, capacity) }];
  const found: Precedence[] = [];
  for (const task of held) {
    const units = valueOfShifted(values, heights[task]);
    let wanted = units;
    for (const holder of holders.sort((a, b) => endOf(b.task) - endOf(a.task))) {
      if (wanted === 0 || endOf(holder.task) > valueOfShifted(values, tasks[task].start)) continue;
      const taken = Math.min(wanted, holder.units);
      holder.units -= taken;
      wanted -= taken;
      if (holder.task >= 0) found.push(precedence(tasks[holder.task].end, tasks[task].start));
    }
    holders = [...holders.filter((holder) => holder.units > 0), { task, units }];
  }
  return found;
}

export interface Loosened {
  readonly problem: DiscreteProblem;
  /** The start views of the free tasks. */
  readonly free: ReadonlySet<number>;
}

/** With `keepsTimes`, the tasks that are not free keep their times too, which suits a sum of costs. */
export function loosened(
  problem: DiscreteProblem,
  values: Float64Array,
  { choice, keepsTimes }: { choice: Choice; keepsTimes: boolean },
  share: number,
  random: Random,
): Loosened {
  const tasks = resourcesOf(problem).flat();
  const timeOf = (view: number): number => valueOfShifted(values, { view, offset: 0 });
  const starts = [...new Set(tasks.map(({ start }) => start.view))].sort((a, b) => timeOf(a) - timeOf(b));
  const count = Math.min(starts.length, Math.max(2, Math.round(share * starts.length)));
  const free = new Set([...new Set(choice({ problem, values, starts, random }, count))].slice(0, count));
  const low = problem.low.slice();
  const hold = (literal: Literal): void => {
    const { view, bound } = holdsAt(values, literal) ? literal : negated(literal);
    low[view] = Math.max(low[view], bound);
  };
  for (const { start, busy } of tasks) if (!free.has(start.view)) hold(busy);
  if (keepsTimes) {
    for (const view of starts.filter((each) => !free.has(each)).flatMap((each) => [each, opposite(each)]))
      low[view] = timeOf(view);
    return { problem: { ...problem, low }, free };
  }
  const heldOf = (list: readonly Task[]): number[] =>
    [...list.keys()]
      .filter((k) => !free.has(list[k].start.view) && holdsAt(values, list[k].busy))
      .sort((a, b) => valueOfShifted(values, list[a].start) - valueOfShifted(values, list[b].start));
  const precedences = [
    ...problem.precedences,
    ...problem.machines.flatMap((machine) => chainOf(machine, heldOf(machine.tasks))),
    ...problem.pools.flatMap((pool) => handOvers(pool, heldOf(pool.tasks), values)),
  ];
  return { problem: { ...problem, low, precedences }, free };
}
