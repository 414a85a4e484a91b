/** Cells that are computed from earlier ones, as in a spreadsheet. A change recomputes only what it reaches. */
import { withCapacity } from "@sppa/core";

/** The work of bringing a sum up to date, of calling a formula, and of each cell that the formula reads. */
const WORK = { sum: 5, formula: 8, input: 0.5 };
/** A word has 2 to this power of bits, and a shift counts modulo that. */
const WORD_BITS = 5;
/** A sum may leave its range by so much, since the ledger forgives more. */
const SLACK = 1e-8;

export type Range = readonly [lower: number, upper: number];

function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

export interface Recipe {
  readonly inputs: readonly number[];
  /** For a sum, which then follows its inputs by their changes. */
  readonly factors?: readonly number[];
  /** The cell holds how far its sum is outside this. */
  readonly range?: Range;
  /** How many of its inputs the formula looks at, if not all. */
  readonly reads?: number;
  formula(values: Float64Array): number;
}

export class Sheet {
  work = 0;
  readonly values: Float64Array;
  /** By cell: its formula's value, and for a sum what its inputs have added to that since. */
  private readonly raw: Float64Array;
  private readonly pending: Float64Array;
  /** NaN where a cell has no range. */
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly isMiss: Uint8Array;
  /** The readers of each cell, and their factors, which are NaN for those that are no sums. */
  private readonly firstReader: Int32Array;
  private readonly reader: Int32Array;
  private readonly factor: Float64Array;
  /** A bit for each cell that is to be recomputed, and one for each word of those that has any. */
  private readonly stale: Int32Array;
  private readonly staleWords: Int32Array;
  /** The cells that have changed since `keep`, each with its former raw value. */
  private changed = new Int32Array(0);
  private former = new Float64Array(0);
  private changes = 0;

  /** `misses` are the cells that are 0 just where a constraint holds. */
  constructor(
    private readonly recipes: readonly Recipe[],
    misses: readonly number[],
  ) {
    const count = recipes.length;
    this.isMiss = new Uint8Array(count);
    for (const cell of misses) this.isMiss[cell] = 1;
    this.values = new Float64Array(count);
    this.raw = new Float64Array(count);
    this.pending = new Float64Array(count);
    this.lower = Float64Array.from(recipes, ({ range }) => range?.[0] ?? Number.NaN);
    this.upper = Float64Array.from(recipes, ({ range }) => range?.[1] ?? Number.NaN);
    this.stale = new Int32Array((count >> WORD_BITS) + 1);
    this.staleWords = new Int32Array((count >> (2 * WORD_BITS)) + 1);
    this.firstReader = new Int32Array(count + 1);
    for (const { inputs } of recipes) for (const input of inputs) this.firstReader[input + 1]++;
    for (let cell = 0; cell < count; cell++) this.firstReader[cell + 1] += this.firstReader[cell];
    const next = this.firstReader.slice();
    this.reader = new Int32Array(next[count]);
    this.factor = new Float64Array(next[count]);
    for (const [cell, { inputs, factors, formula }] of recipes.entries()) {
      for (const [k, input] of inputs.entries()) {
        this.reader[next[input]] = cell;
        this.factor[next[input]++] = factors ? factors[k] : Number.NaN;
      }
      this.write(cell, formula(this.values));
    }
  }

  /** No value at all is 1 outside any range. */
  private write(cell: number, raw: number): void {
    const lower = this.lower[cell];
    this.raw[cell] = raw;
    if (Number.isNaN(lower)) this.values[cell] = raw;
    else if (raw < lower - SLACK) this.values[cell] = lower - raw;
    else if (raw <= this.upper[cell] + SLACK) this.values[cell] = 0;
    else this.values[cell] = Number.isNaN(raw) ? 1 : raw - this.upper[cell];
  }

  set(cell: number, raw: number): void {
    const { values, changes, stale, staleWords, pending, reader, factor } = this;
    if (this.raw[cell] === raw) return;
    if (changes === this.changed.length) {
      this.changed = withCapacity(this.changed, changes + 1);
      this.former = withCapacity(this.former, changes + 1);
    }
    this.changed[changes] = cell;
    this.former[changes] = this.raw[cell];
    this.changes++;
    const before = values[cell];
    this.write(cell, raw);
    const change = values[cell] - before;
    if (change === 0) return;
    for (let k = this.firstReader[cell], end = this.firstReader[cell + 1]; k < end; k++) {
      const word = reader[k] >> WORD_BITS;
      pending[reader[k]] += factor[k] * change;
      stale[word] |= 1 << reader[k];
      staleWords[word >> WORD_BITS] |= 1 << word;
    }
  }

  /** With `isStrict`, it gives up as soon as a constraint is missed, and gives false. Only `undo` may follow then. */
  recompute(isStrict = false): boolean {
    const { stale, staleWords, pending, raw, values, isMiss } = this;
    let goesOn = true;
    for (let group = 0; group < staleWords.length; group++) {
      while (staleWords[group] !== 0) {
        const word = (group << WORD_BITS) + lowestBit(staleWords[group]);
        const cell = (word << WORD_BITS) + lowestBit(stale[word]);
        stale[word] ^= 1 << cell;
        if (stale[word] === 0) staleWords[group] ^= 1 << word;
        const sum = raw[cell] + pending[cell];
        pending[cell] = 0;
        if (!goesOn) continue;
        this.work += WORK.sum;
        this.set(cell, Number.isFinite(sum) ? sum : this.compute(cell));
        goesOn = !isStrict || values[cell] === 0 || !isMiss[cell];
      }
    }
    return goesOn;
  }

  private compute(cell: number): number {
    const recipe = this.recipes[cell];
    this.work += WORK.formula + WORK.input * (recipe.reads ?? recipe.inputs.length);
    return recipe.formula(this.values);
  }

  /** Clears the rounding that the sums have gathered. */
  refresh(): void {
    for (const [cell, { inputs }] of this.recipes.entries())
      if (inputs.length > 0) this.write(cell, this.compute(cell));
  }

  keep(): void {
    this.changes = 0;
  }

  undo(): void {
    for (; this.changes > 0; this.changes--) this.write(this.changed[this.changes - 1], this.former[this.changes - 1]);
  }
}
