/** A family of variables with several subscripts, such as a roster's people, days and shifts, laid out on a grid. */
import type { ColumnsView, Member } from "@sppa/core";

/** An axis with fewer members, such as the shifts of a day, is taken as a whole. */
const FEWEST_MEMBERS = 5;
/** A grid may have so many places for each variable. */
const MOST_SPARSITY = 20;

export interface Axis {
  readonly size: number;
  /** The distance on the grid between two neighbours. */
  readonly stride: number;
}

export interface Table {
  readonly axes: readonly Axis[];
  /** By place on the grid: the column, or −1. */
  readonly columns: Int32Array;
}

export function isLong({ size }: Axis): boolean {
  return size >= FEWEST_MEMBERS;
}

/** The model's largest family of several subscripts. */
export function largestTable({ blocks }: ColumnsView): Table | undefined {
  const [block] = blocks.filter(({ space }) => space.dimension > 1).sort((a, b) => b.space.size - a.space.size);
  if (!block) return undefined;
  const { first, space } = block;
  const tuples = Array.from({ length: space.size }, (_, position) => space.tupleAt(position));
  const places = new Float64Array(space.size);
  const axes: Axis[] = [];
  let stride = 1;
  for (let axis = 0; axis < space.dimension; axis++) {
    const members = new Map<Member, number>();
    for (const [position, tuple] of tuples.entries()) {
      if (!members.has(tuple[axis])) members.set(tuple[axis], members.size);
      places[position] += stride * (members.get(tuple[axis]) as number);
    }
    axes.push({ size: members.size, stride });
    stride *= members.size;
  }
  if (stride > MOST_SPARSITY * space.size || !axes.some(isLong)) return undefined;
  const columns = new Int32Array(stride).fill(-1);
  for (const [position, place] of places.entries()) columns[place] = first + position;
  return { axes, columns };
}
