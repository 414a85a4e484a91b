import type { IndexSpace } from "./index-space.js";
import type { Member } from "./names.js";

/** The columns or the rows of a file, as one family. Each member is a whole name, and not a subscript. */
export class NameList implements IndexSpace {
  readonly dimension = 1;
  readonly areNames = true;
  readonly headings = ["name"];
  readonly all: string[] = [];
  private readonly positions = new Map<string, number>();
  /** For each name that was wished for again, the last number that was tried after it. */
  private readonly repeats = new Map<string, number>();

  get size(): number {
    return this.all.length;
  }

  at(position: number): string {
    return this.all[position];
  }

  /** −1 for a name that is not in the list. */
  find(name: string): number {
    return this.positions.get(name) ?? -1;
  }

  /** The name must be new. */
  add(name: string): number {
    this.positions.set(name, this.all.length);
    return this.all.push(name) - 1;
  }

  /** A name that is taken gets a number: `x`, `x_2`, `x_3`. */
  addDistinct(wish: string): number {
    let name = wish;
    while (this.positions.has(name)) {
      const count = (this.repeats.get(wish) ?? 1) + 1;
      this.repeats.set(wish, count);
      name = `${wish}_${count}`;
    }
    return this.add(name);
  }

  tupleAt(position: number): readonly Member[] {
    return [this.all[position]];
  }

  positionOf(tuple: readonly Member[]): number {
    return tuple.length === 1 ? this.find(`${tuple[0]}`) : -1;
  }
}
