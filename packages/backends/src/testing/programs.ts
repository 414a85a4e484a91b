import { type LinearProgram, ProgramBuilder, type Random, randomInteger, type Sense } from "@sppa/core";

export type Column = [cost: number, lower: number, upper: number, kind?: "integer"];
export type Row = [lower: number, coefficients: number[], upper: number];

export const exact = { timeLimit: 30, gap: 0 };

export function programOf(sense: Sense, columns: Column[], rows: Row[], offset = 0): LinearProgram {
  const builder = new ProgramBuilder();
  builder.offset = offset;
  for (const [cost, lower, upper, kind] of columns) builder.addCost(builder.addColumn(lower, upper, !!kind), cost);
  for (const [lower, coefficients, upper] of rows) builder.addRow(lower, upper, [...coefficients.keys()], coefficients);
  return builder.build(sense);
}

export interface Shape {
  readonly columns: number;
  readonly rows: number;
  readonly integers?: boolean;
  /** Every column has both bounds. Integers always have. */
  readonly boxed?: boolean;
}

/** Small whole data. Most rows hold at one hidden point, so that optimal, infeasible and unbounded all occur. */
export function randomProgram(random: Random, shape: Shape): LinearProgram {
  const draw = (low: number, high: number) => randomInteger(random, low, high);
  const hidden = Array.from({ length: draw(1, shape.columns) }, () => draw(-4, 4));
  const columns = hidden.map((value): Column => {
    const integer = shape.integers && random() < 0.5;
    const reach = () => (!integer && !shape.boxed && random() < 0.35 ? Infinity : draw(0, 3));
    return [draw(-9, 9), value - reach(), value + reach(), integer ? "integer" : undefined];
  });
  const rows = Array.from({ length: draw(1, shape.rows) }, (): Row => {
    const coefficients = hidden.map(() => (random() < 0.3 ? 0 : draw(-9, 9)));
    const centre = coefficients.reduce((sum, a, j) => sum + a * hidden[j], random() < 0.15 ? draw(-30, 30) : 0);
    const kind = random();
    if (kind < 0.2) return [centre, coefficients, centre];
    return [kind < 0.55 ? -Infinity : centre - draw(0, 9), coefficients, kind > 0.65 ? Infinity : centre + draw(0, 9)];
  });
  return programOf(random() < 0.5 ? "minimize" : "maximize", columns, rows, draw(-5, 5));
}

/** The same program in other units, exactly: rows and continuous columns are scaled by up to `2 ** ±bits`. */
export function rescaled(random: Random, program: LinearProgram, bits: number): LinearProgram {
  const factor = () => 2 ** randomInteger(random, -bits, bits);
  const row = program.rowLower.map(factor);
  const column = program.cost.map((_, j) => (program.integer[j] ? 1 : factor()));
  const entryValue = program.entryValue.slice();
  row.forEach((scale, i) => {
    for (let k = program.rowStart[i]; k < program.rowStart[i + 1]; k++) {
      entryValue[k] *= scale * column[program.entryColumn[k]];
    }
  });
  return {
    ...program,
    entryValue,
    cost: program.cost.map((cost, j) => cost * column[j]),
    columnLower: program.columnLower.map((bound, j) => bound / column[j]),
    columnUpper: program.columnUpper.map((bound, j) => bound / column[j]),
    rowLower: program.rowLower.map((bound, i) => bound * row[i]),
    rowUpper: program.rowUpper.map((bound, i) => bound * row[i]),
  };
}

/** A market split problem: a point is easy to find, and a proof takes any solver far longer than a test runs. */
export function marketSplit(random: Random, rows: number): LinearProgram {
  const items = 10 * (rows - 1);
  const columns = Array.from(
    { length: items + rows },
    (_, j): Column => (j < items ? [0, 0, 1, "integer"] : [1, 0, Infinity]),
  );
  const split = Array.from({ length: rows }, (_, i): Row => {
    const weights = Array.from({ length: items }, () => randomInteger(random, 0, 99));
    const half = Math.floor(weights.reduce((sum, weight) => sum + weight) / 2);
    return [half, [...weights, ...Array.from({ length: rows }, (_, k) => Number(k === i))], half];
  });
  return programOf("minimize", columns, split);
}
