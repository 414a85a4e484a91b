import type { Member } from "@sppa/core";
import { csvText } from "./csv-text.js";
import { guarded } from "./formula-guard.js";

/** Rows wait until they hold this many characters, since each call of the writer has a cost of its own. */
const BATCH_LENGTH = 16_384;

/** A number as it is written. It is no string, so that it gets no quotes. */
class Numeral {
  constructor(private readonly digits: string) {}

  toString(): string {
    return this.digits;
  }
}

/** The text of a CSV file as MathProg's `table` statement writes it, with every string in quotes. */
export class OutputTable {
  private text: string;
  private waiting: (string | Numeral)[][] = [];
  private waitingLength = 0;

  constructor(
    headings: readonly string[],
    private readonly numberText: (number: number) => string,
  ) {
    this.text = csvText([headings], () => false);
  }

  /** The length of the text, without the last few rows. */
  get length(): number {
    return this.text.length;
  }

  add(row: readonly Member[]): void {
    const cells = row.map((cell) => (typeof cell === "string" ? guarded(cell) : new Numeral(this.numberText(cell))));
    this.waiting.push(cells);
    for (const cell of cells) this.waitingLength += cell.toString().length + 1;
    if (this.waitingLength >= BATCH_LENGTH) this.flush();
  }

  /** Hands over the text so far, and forgets it. */
  take(): string {
    this.flush();
    const { text } = this;
    this.text = "";
    return text;
  }

  private flush(): void {
    this.text += csvText(this.waiting, (cell) => typeof cell === "string");
    this.waiting = [];
    this.waitingLength = 0;
  }
}
