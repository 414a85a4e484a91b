import type { Cell } from "../cells.js";

/** A rectangle of cells: its first and last line, and its first and last column. */
export interface Area {
  readonly top: number;
  readonly bottom: number;
  readonly left: number;
  readonly right: number;
}

/** Cells that show as one, with the contents of the first. */
export interface Merge extends Area {
  readonly cell: Cell;
}

/** A sheet's merges. One may cover millions of cells, so they are searched and never spelled out. */
export class Merges {
  private readonly all: readonly Merge[];
  private readonly byColumn: Merge[][] = [];

  constructor(merges: readonly Merge[]) {
    this.all = merges.toSorted((a, b) => a.top - b.top);
  }

  /** The merge that covers a cell, unless the cell is its first. */
  over(line: number, column: number): Merge | undefined {
    this.byColumn[column] ??= this.all.filter(({ left, right }) => left <= column && column <= right);
    const merges = this.byColumn[column];
    let low = 0;
    let high = merges.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (merges[middle].bottom < line) low = middle + 1;
      else high = middle;
    }
    const merge = merges.at(low);
    if (merge === undefined || merge.top > line) return undefined;
    return merge.top === line && merge.left === column ? undefined : merge;
  }
}
