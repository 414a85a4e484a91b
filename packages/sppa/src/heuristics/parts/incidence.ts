/** Which free columns meet in a row, directly or under its terms. */
import { type Random, shuffled } from "@sppa/core";
import { mayLackValue, type Problem } from "../../problem/problem.js";

/** A long row says little of who belongs together, so a walk takes only so many of its columns, or this share of its goal. */
const TAKEN_FROM_A_ROW = { least: 8, ofGoal: 0.3 };

/** The free columns that some columns depend on. */
export function supportOf({ termOf }: Problem, columns: Iterable<number>): number[] {
  const reached = new Set(columns);
  for (const column of reached) for (const arg of termOf[column]?.args ?? []) reached.add(arg);
  return [...reached].filter((column) => !termOf[column]);
}

export class Incidence {
  /** The rows, the terms of the objective, and those whose domain is a constraint. */
  readonly groups: readonly (readonly number[])[];
  private readonly groupsOf: number[][];

  constructor(problem: Problem) {
    const { rows, terms, objective, size, box } = problem;
    const lines = rows.map(({ form, unless }) => (unless ? [...form.columns, ...unless.columns] : form.columns));
    const isOpen = (column: number): boolean => box.lower[column] < box.upper[column];
    const restricting = terms.filter(mayLackValue).map(({ column }) => column);
    this.groups = [...lines, ...[...new Set([...objective.columns, ...restricting])].map((column) => [column])]
      .map((columns) => supportOf(problem, columns).filter(isOpen))
      .filter((group) => group.length > 1);
    this.groupsOf = Array.from({ length: size }, () => []);
    for (const [k, group] of this.groups.entries()) for (const column of group) this.groupsOf[column].push(k);
  }

  /** Splits `columns` where no group joins them. */
  components(columns: readonly number[]): number[][] {
    const left = new Set(columns);
    const visited = new Set<number>();
    return Array.from(left, (first) => {
      const component = [first];
      left.delete(first);
      for (const column of component) {
        for (const k of this.groupsOf[column].filter((group) => !visited.has(group))) {
          visited.add(k);
          for (const other of this.groups[k]) if (left.delete(other)) component.push(other);
        }
      }
      return component;
    });
  }

  /** The columns about some of `counted`, breadth first, until so many of those are among them. */
  region(counted: readonly number[], goal: number, random: Random): Set<number> {
    const isCounted = new Set(counted);
    const most = Math.max(TAKEN_FROM_A_ROW.least, TAKEN_FROM_A_ROW.ofGoal * goal);
    const region = new Set<number>();
    const visited = new Set<number>();
    const queue: number[] = [];
    let left = goal;
    const take = (column: number): void => {
      if (region.has(column)) return;
      region.add(column);
      queue.push(column);
      if (isCounted.has(column)) left--;
    };
    for (const seed of shuffled(random, counted)) {
      if (left <= 0) break;
      take(seed);
      for (let next = 0; next < queue.length && left > 0; next++) {
        for (const k of shuffled(random, this.groupsOf[queue[next]])) {
          if (visited.has(k) || left <= 0) continue;
          visited.add(k);
          const group = this.groups[k];
          for (const column of group.length > most ? shuffled(random, group).slice(0, most) : group) take(column);
        }
      }
      queue.length = 0;
    }
    return region;
  }
}
