import { type Cell, type Doubt, FaultyCell } from "../cells.js";
import { type Area, Merges } from "../tables/merges.js";
import { columnOfLetters, type Layout, placeOf, type Row } from "../tables/sheet.js";
import { type Book, readStoredCell, type StoredCell } from "./stored-cell.js";
import { RichText } from "./strings.js";
import { type Attribute, isTrue, readXml, type XmlReader } from "./xml.js";

/** Column XFD, the last that a workbook can have, is the 16,384th. */
const MAX_COLUMNS = 16_384;
const ADDRESS = /^\$?([A-Z]{1,3})\$?([1-9]\d{0,7})$/;
const TWICE = new FaultyCell("is stored twice; type its value again");

function parseAddress(address: string): { line: number; column: number } {
  const parts = ADDRESS.exec(address.toUpperCase());
  if (!parts) throw new Error(`${address} is not the address of a cell`);
  return { line: Number(parts[2]), column: columnOfLetters(parts[1]) };
}

function parseArea(range: string): Area {
  const [first, last = first] = range.split(":").map(parseAddress);
  return { top: first.line, bottom: last.line, left: first.column, right: last.column };
}

function isHidden(attribute: Attribute, size: "ht" | "width"): boolean {
  return isTrue(attribute("hidden")) || Number.parseFloat(attribute(size) ?? "") === 0;
}

class WorksheetReader implements XmlReader {
  /** With holes for the empty cells, which take no memory until all are counted. */
  readonly cellsByLine = new Map<number, (Cell | undefined)[]>();
  readonly doubts = new Map<number, Doubt>();
  readonly hiddenLines = new Set<number>();
  readonly hiddenColumns = new Array<boolean>(MAX_COLUMNS);
  readonly merged: Area[] = [];
  private readonly inline = new RichText();
  private isInData = false;
  private isInValue = false;
  private stored: StoredCell | undefined;
  private line = 0;
  private column = -1;

  constructor(
    private readonly book: Book,
    private readonly countCells: (count: number) => void,
  ) {}

  open(name: string, attribute: Attribute): void {
    const { stored } = this;
    if (stored) {
      this.inline.open(name);
      this.isInValue = name === "v";
      if (name === "f") stored.hasFormula = true;
      if (name === "v") stored.value ??= "";
    } else if (this.isInData) {
      if (name === "c") this.openCell(attribute);
      if (name === "row") this.openRow(attribute);
    } else if (name === "sheetData") this.isInData = true;
    else if (name === "mergeCell") this.merged.push(parseArea(attribute("ref") ?? ""));
    else if (name === "col" && isHidden(attribute, "width")) {
      this.hiddenColumns.fill(true, Number(attribute("min")) - 1, Number(attribute("max")));
    }
  }

  text(text: string): void {
    if (this.stored && this.isInValue) this.stored.value += text;
    else this.inline.text(text);
  }

  close(name: string): void {
    const { stored } = this;
    if (name === "sheetData") this.isInData = false;
    if (!stored) return;
    this.isInValue = false;
    this.inline.close(name);
    if (name === "is") stored.value = this.inline.take();
    if (name === "c") this.closeCell(stored);
  }

  /** A row or a cell without an address follows the one before it. */
  private openRow(attribute: Attribute): void {
    const number = attribute("r");
    this.line = number === undefined ? this.line + 1 : parseAddress(`A${number}`).line;
    this.column = -1;
    if (isHidden(attribute, "ht")) this.hiddenLines.add(this.line);
  }

  private openCell(attribute: Attribute): void {
    const address = attribute("r");
    const { line, column } = address ? parseAddress(address) : { line: this.line, column: this.column + 1 };
    if (column >= MAX_COLUMNS) throw new Error(`row ${line} goes on past column XFD`);
    this.line = line;
    this.column = column;
    const style = Number(attribute("s") ?? 0);
    this.stored = { type: attribute("t") || "n", style, hasFormula: false, value: undefined };
  }

  private closeCell(stored: StoredCell): void {
    const { line, column } = this;
    this.stored = undefined;
    const { cell, doubt } = readStoredCell(stored, this.book);
    if (doubt) this.doubts.set(placeOf({ line }, column), doubt);
    if (cell === "") return;
    const cells = this.cellsByLine.get(line) ?? [];
    if (cells.length === 0) this.cellsByLine.set(line, cells);
    this.countCells(Math.max(0, column + 1 - cells.length));
    cells[column] = cells[column] === undefined || cells[column] === cell ? cell : TWICE;
  }
}

/** `countCells` is told of each cell before it takes up memory. */
export function readWorksheet(
  xml: string,
  book: Book,
  countCells: (count: number) => void,
): { rows: Row[]; layout: Omit<Layout, "isHidden"> } {
  const reader = new WorksheetReader(book, countCells);
  readXml(xml, reader);
  const { cellsByLine, doubts, hiddenLines, hiddenColumns } = reader;
  const rows = Array.from(cellsByLine, ([line, cells]) => ({ cells: Array.from(cells, (cell) => cell ?? ""), line }));
  rows.sort((a, b) => a.line - b.line);
  const merges = reader.merged.map((area) => ({ ...area, cell: cellsByLine.get(area.top)?.[area.left] ?? "" }));
  return { rows, layout: { doubts, hiddenLines, hiddenColumns, merges: new Merges(merges) } };
}
