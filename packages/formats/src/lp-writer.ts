/** The CPLEX LP format, without the extensions that some readers lack: ranges, and a constant in the objective. */
import type { Model } from "@sppa/core";
import type { Export, LinearRows } from "./format.js";
import { AsciiBuffer } from "./matrix/ascii-buffer.js";
import { NamedMatrix } from "./matrix/matrix.js";

/** A line is broken before the first term that would start past this. */
const LINE = 80;

class LpWriter {
  readonly out = new AsciiBuffer();
  /** The columns that the file has mentioned. */
  private readonly seen: Uint8Array;
  private lineStart = 0;
  private terms = 0;

  constructor(private readonly matrix: NamedMatrix) {
    this.seen = new Uint8Array(matrix.program.cost.length);
  }

  take(): Uint8Array {
    this.lineStart -= this.out.length;
    return this.out.take();
  }

  openSum(): AsciiBuffer {
    this.lineStart = this.out.length;
    this.terms = 0;
    return this.out.text(" ");
  }

  term(coefficient: number, column: number): void {
    const { out } = this;
    if (coefficient === 0) return;
    if (out.length - this.lineStart > LINE) {
      out.text("\n");
      this.lineStart = out.length;
    }
    out.text(coefficient < 0 ? " - " : " + ");
    if (Math.abs(coefficient) !== 1) out.number(Math.abs(coefficient)).text(" ");
    this.matrix.columnNames.write(out, column);
    this.seen[column] = 1;
    this.terms++;
  }

  closeSum(): AsciiBuffer {
    return this.terms > 0 ? this.out : this.matrix.columnNames.write(this.out.text(" 0 "), 0);
  }

  row(row: number, suffix: string, relation: string, bound: number): void {
    const { rowStart, entryColumn, entryValue } = this.matrix.program;
    this.matrix.writeRowName(this.openSum(), row).text(suffix);
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) this.term(entryValue[k], entryColumn[k]);
    this.closeSum().text(relation).number(bound).text("\n");
  }

  /** A column lies in [0, ∞) unless a line says otherwise, but one that is in no row needs a line to exist. */
  bounds(column: number): void {
    const { out, matrix } = this;
    const lower = matrix.lowerOf(column);
    const upper = matrix.upperOf(column);
    if (lower === 0 && upper === Infinity && this.seen[column]) return;
    out.text(" ");
    if (upper < Infinity && lower !== upper) {
      if (lower === -Infinity) out.text("-inf");
      else out.number(lower);
      out.text(" <= ");
    }
    matrix.columnNames.write(out, column);
    if (upper < Infinity) out.text(lower === upper ? " = " : " <= ").number(upper);
    else if (lower > -Infinity) out.text(" >= ").number(lower);
    else out.text(" free");
    out.text("\n");
  }
}

function* lpBytes(matrix: NamedMatrix): Generator<Uint8Array> {
  const { sense, cost, integer, rowLower, rowUpper } = matrix.program;
  const writer = new LpWriter(matrix);
  const { out } = writer;
  for (const note of matrix.notes) out.text(`\\ ${note}\n`);
  out.text(sense === "maximize" ? "Maximize\n" : "Minimize\n");
  writer.openSum().text(`${matrix.objectiveName}:`);
  for (let column = 0; column < cost.length; column++) {
    writer.term(cost[column], column);
    if (out.full) yield writer.take();
  }
  writer.closeSum().text("\nSubject To\n");
  let constrained = false;
  for (let row = 0; row < rowLower.length; row++) {
    const lower = rowLower[row];
    const upper = rowUpper[row];
    constrained ||= lower > -Infinity || upper < Infinity;
    if (lower === upper) writer.row(row, ":", " = ", lower);
    else {
      if (lower > -Infinity) writer.row(row, upper < Infinity ? ".lower:" : ":", " >= ", lower);
      if (upper < Infinity) writer.row(row, lower > -Infinity ? ".upper:" : ":", " <= ", upper);
    }
    if (out.full) yield writer.take();
  }
  // Some readers insist on a constraint.
  if (!constrained) matrix.columnNames.write(out.text(` ${matrix.declare("always")}: 0 `), 0).text(" >= 0\n");
  out.text("Bounds\n");
  for (let column = 0; column < cost.length; column++) {
    writer.bounds(column);
    if (out.full) yield writer.take();
  }
  if (integer.includes(1)) out.text("Generals\n");
  for (let column = 0; column < cost.length; column++) {
    if (integer[column]) matrix.columnNames.write(out.text(" "), column).text("\n");
    if (out.full) yield writer.take();
  }
  yield out.text("End\n").take();
}

export function write(model: Model, rows: LinearRows): Export {
  const matrix = new NamedMatrix(model, rows);
  return { bytes: lpBytes(matrix), notes: [...matrix.notes, ...matrix.numberNotes] };
}
