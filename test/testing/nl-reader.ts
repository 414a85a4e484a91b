// A reader of .nl files that shares nothing with the writer, and checks the file's own counts as it goes.
import { expect } from "vitest";

const UNARY: Record<number, (x: number) => number> = {
  15: Math.abs,
  16: (x) => -x,
  37: Math.tanh,
  39: Math.sqrt,
  40: Math.sinh,
  41: Math.sin,
  42: Math.log10,
  43: Math.log,
  44: Math.exp,
  46: Math.cos,
  47: Math.atanh,
  49: Math.atan,
  50: Math.asinh,
  51: Math.asin,
  53: Math.acos,
};
const BINARY: Record<number, (a: number, b: number) => number> = {
  0: (a, b) => a + b,
  2: (a, b) => a * b,
  3: (a, b) => a / b,
  5: (a, b) => a ** b,
  48: Math.atan2,
};

interface Tree {
  value(x: number[]): number;
  columns: Set<number>;
}

export interface Bounded {
  name: string;
  lower: number;
  upper: number;
}

export interface NlRow extends Bounded {
  tree: Tree;
  entries: Map<number, number>;
}

export function readNl(text: string) {
  const lines = text.trimEnd().split("\n");
  let [at, name] = [0, ""];
  const next = () => {
    const [, code, comment] = /^([^#]*)(?:# (.*))?$/.exec(lines[at++]) as string[];
    name = comment;
    return code.trim();
  };
  const numbers = (line = next()) => line.split(" ").map(Number);
  expect(next()).toBe("g3 1 1 0");
  const header = Array.from({ length: 9 }, () => numbers());
  const [[n, m, objectives], , , [inRows, inObjective, inBoth], , discrete] = header;
  const defined: Tree[] = [];
  const tree = (): Tree => {
    const line = next();
    const k = Number(line.slice(1));
    if (line[0] === "n") return { value: () => k, columns: new Set() };
    if (line[0] === "v") return { value: (x) => x[k], columns: k < n ? new Set([k]) : defined[k - n].columns };
    const count = k === 54 ? Number(next()) : k in UNARY ? 1 : 2;
    if (k === 54) expect(count).toBeGreaterThan(2);
    const args = Array.from({ length: count }, tree);
    const value = (x: number[]) => {
      const values = args.map((arg) => arg.value(x));
      return k === 54 ? values.reduce((a, b) => a + b) : (UNARY[k] ?? BINARY[k])(values[0], values[1]);
    };
    return { value, columns: new Set(args.flatMap((arg) => [...arg.columns])) };
  };
  const bounds = () => {
    const [kind, a, b] = numbers();
    return { lower: [a, -Infinity, a, -Infinity, a][kind], upper: [b, a, Infinity, Infinity, a][kind] };
  };
  const rows: NlRow[] = [];
  const goals: NlRow[] = [];
  const starts = new Map<number, number>();
  let [columns, ends, maximize]: [Bounded[], number[], boolean] = [[], [], false];
  while (at < lines.length) {
    const line = next();
    const [kind, [index, second]] = [line[0], numbers(line.slice(1))];
    if (kind === "V") defined[index - n] = tree();
    else if (kind === "C" || kind === "O")
      (kind === "C" ? rows : goals)[index] = { name, tree: tree(), entries: new Map(), lower: 0, upper: 0 };
    else if (kind === "r") for (const row of rows) Object.assign(row, bounds());
    else if (kind === "b") columns = Array.from({ length: n }, () => ({ ...bounds(), name }));
    else if (kind === "k") ends = Array.from({ length: index }, () => Number(next()));
    else {
      const into = kind === "x" ? starts : (kind === "J" ? rows : goals)[index].entries;
      for (let k = 0; k < (kind === "x" ? index : second); k++) into.set(...(numbers() as [number, number]));
    }
    if (kind === "O") maximize = second === 1;
  }

  const curvedIn = (list: NlRow[]) => new Set(list.flatMap((row) => [...row.tree.columns]));
  const [ofRows, ofGoal] = [curvedIn(rows), curvedIn(goals)];
  const curved = (list: NlRow[]) => list.findLastIndex((row) => row.tree.columns.size > 0) + 1;
  const nonzeros = (list: NlRow[]) => list.reduce((total, row) => total + row.entries.size, 0);
  const lengths = columns.map(() => 0);
  for (const row of rows) for (const column of row.entries.keys()) lengths[column]++;
  let end = 0;
  expect(ends).toEqual(lengths.slice(0, -1).map((length) => (end += length)));
  expect([rows.length, goals.length]).toEqual([m, objectives]);
  expect(header[0].slice(3)).toEqual([
    rows.filter(({ lower, upper }) => Number.isFinite(upper - lower) && lower !== upper).length,
    rows.filter(({ lower, upper }) => lower === upper).length,
  ]);
  expect(header[1]).toEqual([curved(rows), curved(goals)]);
  expect(curved(rows)).toBe(rows.filter((row) => row.tree.columns.size > 0).length);
  expect(header[6]).toEqual([nonzeros(rows), nonzeros(goals)]);
  expect(header[8].reduce((a, b) => a + b)).toBe(defined.length);
  expect(columns.map((_, k) => [ofRows.has(k), ofGoal.has(k)].join())).toEqual(
    columns.map((_, k) => [k < inRows, k < inBoth || (k >= inRows && k < inObjective)].join()),
  );
  expect([...rows, ...goals].every((row) => [...row.tree.columns].every((k) => row.entries.has(k)))).toBe(true);

  const lastOf = (k: number, limit: number, count: number) => k < limit && k >= limit - count;
  const isInteger = (k: number) =>
    lastOf(k, n, discrete[0] + discrete[1]) ||
    [inBoth, inRows, inObjective].some((limit, group) => lastOf(k, limit, discrete[2 + group]));
  /** The value of a row or of the objective, given those of the columns. */
  const valueAt = (row: NlRow, point: readonly number[]) => {
    const x = [...point];
    for (const part of defined) x.push(part.value(x));
    return [...row.entries].reduce((total, [k, coefficient]) => total + coefficient * x[k], row.tree.value(x));
  };
  const described = columns.map((column, k) => ({ ...column, integer: isInteger(k), start: starts.get(k) }));
  return { header, columns: described, rows, objective: goals.at(0), maximize, valueAt };
}
