import { type LinearProgram, type Random, randomInteger } from "@sppa/core";
import type { ProgramResult } from "../index.js";
import { type Column, programOf, type Row } from "./programs.js";

const OFFSETS = [0, 0, 1e6, 1.7e9, -1e9];
const SPREADS = [0, 3, 6, 9, 9];

/**
 * A tiny minimization with offsets up to 1e9 and coefficients from 1e-9 to 1e9, whose rows pass near a hidden point.
 * Its objective is of ordinary size there, however far the offsets are.
 */
export function wildProgram(random: Random): LinearProgram {
  const draw = (low: number, high: number) => randomInteger(random, low, high);
  const spread = SPREADS[draw(0, SPREADS.length - 1)];
  const offset = OFFSETS[draw(0, OFFSETS.length - 1)];
  const lowest = random() < 0.5 ? -spread : 0;
  const coefficient = () => {
    const value = Number(`${draw(-9, 9)}e${random() < 0.4 ? draw(lowest, spread) : 0}`);
    return Math.abs(value) >= 1e3 && random() < 0.3 ? value + draw(-5, 5) : value;
  };
  const integers = random() < 0.3 ? 0 : draw(1, 3);
  const hidden = Array.from({ length: integers + (integers ? draw(0, 2) : draw(2, 3)) }, () => {
    return draw(-4, 4) + (random() < 0.7 ? offset : 0);
  });
  const wideCosts = random() < 0.3;
  const columns = hidden.map((value, j): Column => {
    const reach = () => (j >= integers && random() < 0.35 ? Infinity : draw(0, j < integers ? 2 : 3));
    return [
      wideCosts ? coefficient() : draw(-9, 9),
      value - reach(),
      value + reach(),
      j < integers ? "integer" : undefined,
    ];
  });
  const rows = Array.from({ length: draw(1, 3) }, (): Row => {
    const coefficients = hidden.map(() => (random() < 0.2 ? 0 : coefficient()));
    const centre = coefficients.reduce((sum, a, j) => sum + a * hidden[j], random() < 0.15 ? draw(-30, 30) : 0);
    const kind = random();
    if (kind < 0.25) return [centre, coefficients, centre];
    return [kind < 0.6 ? -Infinity : centre - draw(0, 9), coefficients, kind > 0.7 ? Infinity : centre + draw(0, 9)];
  });
  return programOf("minimize", columns, rows, -columns.reduce((sum, [cost], j) => sum + cost * hidden[j], 0));
}

/** Independent copies side by side. */
export function copiesOf(program: LinearProgram, count: number): LinearProgram {
  const { cost, entryValue } = program;
  const repeated = (values: ArrayLike<number>, step = 0) =>
    Array.from(
      { length: count * values.length },
      (_, k) => values[k % values.length] + step * Math.floor(k / values.length),
    );
  const floats = (values: Float64Array) => Float64Array.from(repeated(values));
  return {
    sense: program.sense,
    offset: count * program.offset,
    cost: floats(cost),
    columnLower: floats(program.columnLower),
    columnUpper: floats(program.columnUpper),
    integer: Uint8Array.from(repeated(program.integer)),
    rowLower: floats(program.rowLower),
    rowUpper: floats(program.rowUpper),
    rowStart: Int32Array.from([0, ...repeated(program.rowStart.subarray(1), entryValue.length)]),
    entryColumn: Int32Array.from(repeated(program.entryColumn, cost.length)),
    entryValue: floats(entryValue),
  };
}

/** Whether a result contradicts the exact `minimum`. */
export function isFalse(result: ProgramResult, minimum: number): boolean {
  if (result.status === "infeasible") return minimum < Infinity;
  if (result.status === "unbounded") return Number.isFinite(minimum);
  if (minimum === -Infinity) return result.bound > -Infinity;
  return result.bound > minimum + 1e-6 * Math.max(1, Math.abs(minimum));
}
