/** Free MPS, without `OBJSENSE`, which some readers lack: a maximization is written as the minimization of its negative. */
import type { LinearProgram, Model } from "@sppa/core";
import type { Export, LinearRows } from "./format.js";
import { AsciiBuffer } from "./matrix/ascii-buffer.js";
import { NamedMatrix } from "./matrix/matrix.js";

const NEGATED_NOTE = "MPS has no maximization, so the objective is negated: a solver's optimum has the opposite sign";

/** `split` is a range that no row and width give back exactly, which is written as two rows. */
type RowKind = "free" | "E" | "G" | "L" | "split";

function kindOf(lower: number, upper: number): RowKind {
  if (lower === upper) return "E";
  if (lower === -Infinity) return upper === Infinity ? "free" : "L";
  if (upper === Infinity || (lower < upper && lower + (upper - lower) === upper)) return "G";
  return lower < upper && upper - (upper - lower) === lower ? "L" : "split";
}

/** The entries by column: column `j` has those from `start[j]` up to `start[j + 1]`. */
function transposed({ cost, rowStart, entryColumn, entryValue }: LinearProgram): {
  start: Int32Array;
  rows: Int32Array;
  values: Float64Array;
} {
  const start = new Int32Array(cost.length + 1);
  for (let k = 0; k < entryColumn.length; k++) start[entryColumn[k] + 1]++;
  for (let column = 0; column < cost.length; column++) start[column + 1] += start[column];
  const next = start.slice();
  const rows = new Int32Array(entryColumn.length);
  const values = new Float64Array(entryColumn.length);
  for (let row = 0; row + 1 < rowStart.length; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      const at = next[entryColumn[k]];
      next[entryColumn[k]]++;
      rows[at] = row;
      values[at] = entryValue[k];
    }
  }
  return { start, rows, values };
}

function* columnSection(matrix: NamedMatrix, kinds: readonly RowKind[], out: AsciiBuffer): Generator<Uint8Array> {
  const { cost, integer, sense } = matrix.program;
  const { start, rows, values } = transposed(matrix.program);
  const open = (column: number): AsciiBuffer => matrix.columnNames.write(out.text(" "), column).text(" ");
  for (let column = 0; column < cost.length; column++) {
    if (integer[column] && !integer[column - 1]) out.text(" MARKER 'MARKER' 'INTORG'\n");
    const before = out.length;
    for (let k = start[column]; k < start[column + 1]; k++) {
      const kind = kinds[rows[k]];
      if (kind === "free" || values[k] === 0) continue;
      matrix
        .writeRowName(open(column), rows[k])
        .text(kind === "split" ? ".lower " : " ")
        .number(values[k])
        .text("\n");
      if (kind === "split") matrix.writeRowName(open(column), rows[k]).text(".upper ").number(values[k]).text("\n");
    }
    // A column exists only through its entries.
    if (cost[column] !== 0 || out.length === before)
      open(column)
        .text(matrix.objectiveName)
        .text(" ")
        .number(sense === "maximize" ? 0 - cost[column] : cost[column])
        .text("\n");
    if (integer[column] && !integer[column + 1]) out.text(" MARKER 'MARKER' 'INTEND'\n");
    if (out.full) yield out.take();
  }
}

function writeBounds(matrix: NamedMatrix, column: number, out: AsciiBuffer): void {
  const lower = matrix.lowerOf(column);
  const upper = matrix.upperOf(column);
  const line = (kind: string, value?: number): void => {
    matrix.columnNames.write(out.text(kind), column);
    if (value !== undefined) out.text(" ").number(value);
    out.text("\n");
  };
  if (lower === upper) line(" FX BOUNDS ", lower);
  else if (lower === -Infinity && upper === Infinity) line(" FR BOUNDS ");
  else {
    // Readers differ on what a negative upper bound does to an unstated lower one, and on an integer's default upper bound.
    if (lower === -Infinity) line(" MI BOUNDS ");
    else if (lower !== 0 || upper < 0) line(" LO BOUNDS ", lower);
    if (upper < Infinity) line(" UP BOUNDS ", upper);
    else if (matrix.program.integer[column]) line(" PL BOUNDS ");
  }
}

function* mpsBytes(matrix: NamedMatrix): Generator<Uint8Array> {
  const { cost, rowLower, rowUpper } = matrix.program;
  const out = new AsciiBuffer();
  const kinds = Array.from(rowLower, (lower, row) => kindOf(lower, rowUpper[row]));
  const entry = (section: string, row: number, suffix: string, value: number): void => {
    if (value !== 0) matrix.writeRowName(out.text(section), row).text(suffix).number(value).text("\n");
  };
  function* eachRow(write: (row: number, kind: RowKind) => void): Generator<Uint8Array> {
    for (let row = 0; row < kinds.length; row++) {
      if (kinds[row] !== "free") write(row, kinds[row]);
      if (out.full) yield out.take();
    }
  }
  for (const note of matrix.notes) out.text(`* ${note}\n`);
  out.text(`NAME model\nROWS\n N ${matrix.objectiveName}\n`);
  yield* eachRow((row, kind) => {
    if (kind === "split") matrix.writeRowName(out.text(" G "), row).text(".lower\n");
    out.text(" ");
    out.text(kind === "split" ? "L" : kind).text(" ");
    matrix.writeRowName(out, row).text(kind === "split" ? ".upper\n" : "\n");
  });
  out.text("COLUMNS\n");
  yield* columnSection(matrix, kinds, out);
  out.text("RHS\n");
  yield* eachRow((row, kind) => {
    if (kind !== "L") entry(" RHS ", row, kind === "split" ? ".lower " : " ", rowLower[row]);
    if (kind === "L" || kind === "split") entry(" RHS ", row, kind === "split" ? ".upper " : " ", rowUpper[row]);
  });
  out.text("RANGES\n");
  yield* eachRow((row, kind) => {
    const width = rowUpper[row] - rowLower[row];
    if (kind !== "split" && width < Infinity) entry(" RANGES ", row, " ", width);
  });
  out.text("BOUNDS\n");
  for (let column = 0; column < cost.length; column++) {
    writeBounds(matrix, column, out);
    if (out.full) yield out.take();
  }
  yield out.text("ENDATA\n").take();
}

export function write(model: Model, rows: LinearRows): Export {
  const matrix = new NamedMatrix(model, rows);
  if (matrix.program.sense === "maximize") matrix.notes.push(NEGATED_NOTE);
  return { bytes: mpsBytes(matrix), notes: [...matrix.notes, ...matrix.numberNotes], numberNotes: matrix.numberNotes };
}
