/** What the sections of an MPS file have said, and the model that it makes. */
import { type Model, NameList, type Sense } from "@sppa/core";
import { Columns, FileModel, type Indicator, type OrderedSet, type Product, type Terms } from "../file-model.js";
import { asBound, type Place } from "../reading.js";

export type RowKind = "N" | "E" | "G" | "L";

export class MpsContents {
  sense: Sense = "minimize";
  readonly columns = new Columns();
  /** With the rows of kind N. */
  readonly rowNames = new NameList();
  readonly kinds: RowKind[] = [];
  objectiveRow = -1;
  /** The matrix by column. */
  readonly columnStart: number[] = [];
  readonly entryRow: number[] = [];
  readonly entryValue: number[] = [];
  readonly rightSides = new Map<number, number>();
  readonly ranges = new Map<number, number>();
  readonly products = new Map<number, Product[]>();
  readonly indicators = new Map<number, Indicator>();
  readonly sets: OrderedSet[] = [];

  toModel(place: Place): Model {
    const { kinds, objectiveRow, rowNames, products, indicators } = this;
    const built = new FileModel(place, this.columns, this.sets);
    const { rowStart, entryColumn, entryValue } = this.byRow();
    const termsOf = (row: number): Terms => ({
      columns: Array.from(entryColumn.subarray(rowStart[row], rowStart[row + 1])),
      coefficients: Array.from(entryValue.subarray(rowStart[row], rowStart[row + 1])),
    });
    const names = new NameList();
    for (let row = 0; row < kinds.length; row++) {
      if (kinds[row] === "N") continue;
      names.add(rowNames.at(row));
      const [lower, upper] = this.boundsOf(row);
      if (!(lower < Infinity && upper > -Infinity))
        throw place.error(`no finite value of ${rowNames.at(row)} can meet its infinite bound`, 0);
      if (products.has(row) || indicators.has(row))
        built.addRow(termsOf(row), products.get(row) ?? [], lower, upper, indicators.get(row));
      else {
        for (let k = rowStart[row]; k < rowStart[row + 1]; k++) built.rows.addEntry(entryColumn[k], entryValue[k]);
        built.rows.endLinearRow(lower, upper, false);
      }
    }
    if (objectiveRow < 0) return built.finish(names, []);
    const offset = 0 - (this.rightSides.get(objectiveRow) ?? 0);
    const expr = built.quadratic(termsOf(objectiveRow), products.get(objectiveRow) ?? [], offset);
    return built.finish(names, [{ name: rowNames.at(objectiveRow), sense: this.sense, expr, addedConstant: offset }]);
  }

  private boundsOf(row: number): [lower: number, upper: number] {
    const kind = this.kinds[row];
    const side = asBound(this.rightSides.get(row) ?? 0);
    const range = this.ranges.get(row) ?? (kind === "E" ? 0 : Infinity);
    const width = Math.abs(asBound(range));
    const reachesDown = kind === "L" || (kind === "E" && range < 0);
    if (reachesDown) return [width === Infinity ? -Infinity : side - width, side];
    return [side, width === Infinity ? Infinity : side + width];
  }

  private byRow(): { rowStart: Int32Array; entryColumn: Int32Array; entryValue: Float64Array } {
    const { entryRow, columnStart } = this;
    const rowStart = new Int32Array(this.kinds.length + 1);
    for (const row of entryRow) rowStart[row + 1]++;
    for (let row = 1; row < rowStart.length; row++) rowStart[row] += rowStart[row - 1];
    const next = rowStart.slice();
    const entryColumn = new Int32Array(entryRow.length);
    const entryValue = new Float64Array(entryRow.length);
    for (let column = 0; column < columnStart.length; column++) {
      for (let k = columnStart[column], end = columnStart[column + 1] ?? entryRow.length; k < end; k++) {
        const at = next[entryRow[k]]++;
        entryColumn[at] = column;
        entryValue[at] = this.entryValue[k];
      }
    }
    return { rowStart, entryColumn, entryValue };
  }
}
