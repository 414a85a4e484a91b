/** The terms that variables give a constraint or an objective which was declared before them. */
import type { EntrySink } from "./linear.js";

/** Takes a column's coefficient in the entry at a position. */
export type TermTaker = (position: number, column: number, coefficient: number) => void;

export class ToCome {
  /** One for each `coeff`, `obj`, `from` or `to` that names the declaration, with the name of its variable. */
  givers: { readonly name: string; give(take: TermTaker): void }[] = [];
  /** The entry that is being built. */
  position = 0;
  /** By position: a column, its coefficient, the next column, and so on. */
  private terms = new Map<number, number[]>();

  gather(): void {
    const terms = new Map<number, number[]>();
    const take: TermTaker = (position, column, coefficient) => {
      if (!terms.has(position)) terms.set(position, []);
      terms.get(position)?.push(column, coefficient);
    };
    for (const { give } of this.givers) give(take);
    this.terms = terms;
  }

  addTo(sink: EntrySink, scale: number): void {
    const terms = this.terms.get(this.position) ?? [];
    for (let k = 0; k < terms.length; k += 2) sink.addEntry(terms[k], scale * terms[k + 1]);
  }
}
