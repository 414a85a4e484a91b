/**
 * The part of a discrete problem that a planner would draw: operations with their modes, the arcs between them, and the
 * resources. A variable such as a makespan or a lateness is an operation that takes no time. Other constraints are left out.
 */
import {
  type ByKinds,
  type DiscreteProblem,
  greatestOf,
  type Literal,
  leastOf,
  type Shifted,
  type Span,
  sumsCosts,
} from "../../problem/discrete.js";
import { Drawing } from "./drawing.js";
import { inTrains } from "./trains.js";

export interface Use {
  readonly resource: number;
  readonly height: number;
  /** From the start of the operation. */
  readonly offset: number;
  readonly length: number;
  /** For changeovers. */
  readonly kind: number;
}

/** What has been placed on a resource. */
export interface Calendar {
  clear(): void;
  /** The first start from `earliest` on at which a task has room. */
  fit(earliest: number, use: Use): number;
  add(start: number, use: Use): void;
}

export interface Mode {
  readonly chosen: Literal;
  readonly length: number;
  readonly uses: Use[];
  cost: number;
  /** The starts that it allows, within those of its operation. */
  release: number;
  latestStart: number;
}

/** The other operation of an arc. The later one starts at least `lag` after the earlier has ended. */
export interface Arc {
  readonly other: number;
  readonly lag: number;
}

export interface Operation {
  readonly span: Span;
  readonly modes: readonly Mode[];
  /** Its first mode is to run, and its second to be left out. */
  readonly isOptional: boolean;
  /** For a train: the operations that it is made of, the first of which has `span`. */
  readonly cars?: readonly { span: Span; offset: number; mode: Mode }[];
  readonly release: number;
  readonly latestStart: number;
  readonly latestEnd: number;
  before: Arc[];
  after: Arc[];
  /** What each unit of its start costs. */
  weight: number;
}

export interface Shop {
  readonly operations: readonly Operation[];
  /** By resource. A machine has 1. */
  readonly capacities: readonly number[];
  readonly changeovers: readonly (ByKinds | undefined)[];
  /** The operations, each after those that it waits for. */
  readonly order: Int32Array;
  /** Nothing has been left out, so that a plan which is never late is a point of the problem. */
  readonly isWhole: boolean;
}

/** Comparing the arcs of an operation takes time with the square of their number. */
const MOST_ARCS_COMPARED = 10;

/** Drops the arcs that two others imply, as those to a makespan from all but the last task of each job. */
function withoutShortcuts(operations: readonly Operation[], { after }: Operation): Arc[] {
  const isImplied = ({ other, lag }: Arc): boolean =>
    after.some((first) =>
      operations[first.other].after.some((second) => second.other === other && first.lag + second.lag >= lag),
    );
  return after.length > MOST_ARCS_COMPARED ? after : after.filter((arc) => !isImplied(arc));
}

/** `undefined` if the arcs have a cycle. */
function topologicalOrder(operations: readonly Operation[]): Int32Array | undefined {
  const waiting = new Int32Array(operations.length);
  for (const { after } of operations) for (const { other } of after) waiting[other]++;
  const order = [...waiting.keys()].filter((operation) => waiting[operation] === 0);
  for (const operation of order)
    for (const { other } of operations[operation].after) if (--waiting[other] === 0) order.push(other);
  return order.length === operations.length ? Int32Array.from(order) : undefined;
}

/** `undefined` where tasks have lengths or heights to be chosen, or wait for each other in a cycle that makes no train. */
export function shopOf(problem: DiscreteProblem): Shop | undefined {
  const { machines, pools, low } = problem;
  const drawing = new Drawing(problem);
  const isFixed = (value: Shifted): boolean => leastOf(low, value) === greatestOf(low, value);
  const isDrawn =
    drawing.addAlternatives() &&
    machines.every(({ tasks, changeovers }) =>
      drawing.addResource(
        tasks,
        tasks.map(() => 1),
        1,
        changeovers?.kindOf,
      ),
    ) &&
    pools.every(
      ({ tasks, heights, capacity }) =>
        [capacity, ...heights].every(isFixed) &&
        drawing.addResource(
          tasks,
          heights.map((height) => leastOf(low, height)),
          leastOf(low, capacity),
        ),
    );
  if (!isDrawn || drawing.operations.length === 0) return undefined;
  drawing.addArcs();
  drawing.addWindows();
  drawing.addCosts();
  const { capacities } = drawing;
  const changeovers = machines.map((machine) => machine.changeovers?.times);
  const hasTrains = !topologicalOrder(drawing.operations);
  const operations = hasTrains
    ? inTrains(drawing.operations, (resource) => changeovers[resource] !== undefined)
    : drawing.operations;
  const order = operations && topologicalOrder(operations);
  if (!order) return undefined;
  const arcs = operations.map((operation) => withoutShortcuts(operations, operation));
  for (const [k, after] of arcs.entries()) {
    operations[k].after = after;
    for (const { other, lag } of after) operations[other].before.push({ other: k, lag });
  }
  const { maxima, products, lookups, distinct, inequalities } = problem;
  const hasOthers = [maxima, products, lookups, distinct].some(({ length }) => length > 0);
  const onlySumsCosts = inequalities.every((inequality) => sumsCosts(problem, inequality));
  return { operations, capacities, changeovers, order, isWhole: drawing.isWhole && !hasOthers && onlySumsCosts };
}
