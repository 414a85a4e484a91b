/** Reads the fields of the current line as numbers and as names that have been declared. */
import { didYouMean, type NameList } from "@sppa/core";
import { notANumber, numberOf, type Place } from "../reading.js";
import type { MpsContents } from "./mps-contents.js";

/** Among more names, the search for a near one would take too long. */
const MOST_SUGGESTED = 10_000;

export class MpsFields {
  /** By section, the one named vector that is read. */
  private readonly vectors = new Map<string, string>();

  constructor(
    readonly words: string[],
    readonly contents: MpsContents,
    readonly place: Place,
  ) {}

  expect(shape: string, ...counts: number[]): void {
    const { length } = this.words;
    if (!counts.includes(length))
      throw this.place.error(`expected ${shape}, but this line has ${length} field${length === 1 ? "" : "s"}`);
  }

  bound(at: number): number {
    const value = numberOf(this.words[at]);
    if (Number.isNaN(value)) throw this.place.error(notANumber(this.words[at]));
    return value;
  }

  number(at: number): number {
    const value = this.bound(at);
    if (Number.isFinite(value)) return value;
    throw this.place.error(`a coefficient must be finite, but this one is ${this.words[at]}`);
  }

  row(at: number): number {
    return this.find(this.contents.rowNames, this.words[at], "ROWS has no row");
  }

  column(at: number): number {
    return this.find(this.contents.columns.names, this.words[at], "COLUMNS has no column");
  }

  /** In the place of a row's name, `$` begins a remark. */
  dropRemark(): void {
    const { words } = this;
    for (let at = 1; at < words.length; at++)
      if (words[at][0] === "$" && at > 2 && this.contents.rowNames.find(words[at]) < 0) words.length = at;
  }

  /** Whether a line of the vector `name` counts. A file may hold several, of which solvers take the first. */
  isOfFirstVector(section: string, name: string): boolean {
    const first = this.vectors.get(section) ?? name;
    this.vectors.set(section, first);
    if (first !== name)
      this.place.warn(
        section,
        () =>
          `${section} has more than one vector; ${name || "this one"} is left out, and only ${first || "the first"} is read`,
      );
    return first === name;
  }

  private find(names: NameList, name: string, lack: string): number {
    const position = names.find(name);
    if (position >= 0) return position;
    throw this.place.error(`${lack} ${name}${names.size <= MOST_SUGGESTED ? didYouMean(name, names.all) : ""}`);
  }
}
