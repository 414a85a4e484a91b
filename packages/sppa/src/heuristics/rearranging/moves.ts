/** Changes that keep a permutation one, and changes that keep most totals of a table. */
import { type Random, randomInteger } from "@sppa/core";
import type { Sheet } from "./sheet.js";
import { type Axis, isLong, type Table } from "./table.js";

/** Sets some cells. */
export type Move = (sheet: Sheet, random: Random) => void;

export interface Permutation {
  /** The variables' cells, and then cells that hold the values which no variable has. */
  readonly cells: readonly number[];
  readonly variableCount: number;
}

/** The most values that move elsewhere together, and the longest stretch of a table that is exchanged. */
const LONGEST_SHIFT = 3;
const LONGEST_STRETCH = 6;
/** The work of choosing a move, and of each cell that it looks at. */
const WORK = { move: 40, cell: 3 };

function twoBelow(random: Random, firstLimit: number, secondLimit = firstLimit): [number, number] {
  const first = randomInteger(random, 0, firstLimit - 1);
  return [first, (first + randomInteger(random, 1, secondLimit - 1)) % secondLimit];
}

function swap(sheet: Sheet, a: number, b: number): void {
  const value = sheet.values[a];
  sheet.set(a, sheet.values[b]);
  sheet.set(b, value);
}

/** `source` gives the place from which a place of the stretch takes its new value. */
function withinStretch(
  { cells, variableCount }: Permutation,
  source: (place: number, length: number, shift: number) => number,
): Move {
  return (sheet, random) => {
    const [a, b] = twoBelow(random, variableCount);
    const stretch = cells.slice(Math.min(a, b), Math.max(a, b) + 1);
    const values = stretch.map((cell) => sheet.values[cell]);
    const shift = randomInteger(random, 1, Math.min(LONGEST_SHIFT, stretch.length - 1));
    for (let place = 0; place < stretch.length; place++)
      sheet.set(stretch[place], values[source(place, stretch.length, shift)]);
    sheet.work += WORK.move + WORK.cell * stretch.length;
  };
}

/** Swapping two values, moving a few to the right or to the left, and reversing a stretch. */
export function movesOfPermutation(permutation: Permutation): Move[] {
  const { cells, variableCount } = permutation;
  const swapping: Move = (sheet, random) => {
    const [a, b] = twoBelow(random, variableCount, cells.length);
    swap(sheet, cells[a], cells[b]);
    sheet.work += WORK.move;
  };
  return [
    swapping,
    withinStretch(permutation, (place, length, shift) => (place + shift) % length),
    withinStretch(permutation, (place, length, shift) => (place + length - shift) % length),
    withinStretch(permutation, (place, length) => length - 1 - place),
  ];
}

/** `cells` has the cell at each place of the table's grid, or −1 where there is no free variable. */
function exchanging({ axes }: Table, cells: Int32Array, between: Axis, along: Axis, stretches: number): Move {
  const others = axes.filter((axis) => axis !== between && axis !== along);
  const pinned = others.filter(isLong);
  const spread = others
    .filter((axis) => !isLong(axis))
    .reduce(
      (offsets, { size, stride }) =>
        offsets.flatMap((offset) => Array.from({ length: size }, (_, k) => offset + k * stride)),
      [0],
    );
  return (sheet, random) => {
    const base = pinned.reduce((total, { size, stride }) => total + stride * randomInteger(random, 0, size - 1), 0);
    const [a, b] = twoBelow(random, between.size);
    for (let stretch = 0; stretch < stretches; stretch++) {
      // Short ones are the likelier to be taken.
      const length = Math.min(along.size, 1 + Math.floor(LONGEST_STRETCH * random() * random()));
      const from = randomInteger(random, 0, along.size - length);
      for (let member = from; member < from + length; member++) {
        for (const offset of spread) {
          const at = base + offset + member * along.stride;
          const [first, second] = [cells[at + a * between.stride], cells[at + b * between.stride]];
          if (first >= 0 && second >= 0) swap(sheet, first, second);
        }
      }
      sheet.work += WORK.move + WORK.cell * length * spread.length;
    }
  };
}

/** Two people exchange a few days, or two such stretches; and the same along every other pair of axes. */
export function movesOfTable(table: Table, cells: Int32Array): Move[] {
  const pairs = table.axes.flatMap((a) =>
    table.axes.filter((b) => b !== a && a.size > 1 && isLong(b)).map((b) => [a, b]),
  );
  return pairs.flatMap(([between, along]) =>
    [1, 2].map((stretches) => exchanging(table, cells, between, along, stretches)),
  );
}

/** Gives one variable another of its values. */
export function changing(variables: readonly { cell: number; lower: number; upper: number }[]): Move {
  return (sheet, random) => {
    const { cell, lower, upper } = variables[randomInteger(random, 0, variables.length - 1)];
    sheet.set(
      cell,
      lower + ((sheet.values[cell] - lower + randomInteger(random, 1, upper - lower)) % (upper - lower + 1)),
    );
    sheet.work += WORK.move;
  };
}
