/** What one solve of a model leaves for the next. */
import { FlatCopy, type Model } from "@sppa/core";
import type { Previous, Searched } from "../run/previous.js";

const MEMORIES = new WeakMap<Model, Memory>();
const SERIALS = new WeakMap<object, number>();
let serialCount = 0;

/** Tells two states of a model apart. If two met in one number, a solve would only start cold. */
class Fingerprint {
  value = 0;
  private readonly bits = new Int32Array(2);
  private readonly number = new Float64Array(this.bits.buffer);

  add(number: number): void {
    this.number[0] = number;
    const mixed = Math.imul(this.value ^ this.bits[0], 0x01000193);
    this.value = Math.imul(mixed ^ (mixed >>> 15) ^ this.bits[1], 0x01000193) + 1;
  }

  addAll(numbers: Iterable<number>): void {
    for (const number of numbers) this.add(number);
  }

  addIdentity(object: object): void {
    if (!SERIALS.has(object)) SERIALS.set(object, ++serialCount);
    this.add(SERIALS.get(object) as number);
  }
}

function fingerprintOfStarts({ view }: Model): number {
  const print = new Fingerprint();
  for (const entry of view.columns.start) print.addAll(entry);
  return print.value;
}

function fingerprintOf({ view, objectives }: Model, terms: string): number {
  const { columns, rows, declarations, definitions } = view;
  const print = new Fingerprint();
  for (const character of terms) print.add(character.charCodeAt(0));
  for (const numbers of [columns.lower, columns.upper]) print.addAll(numbers.subarray(0, columns.count));
  for (const entry of columns.fixed) print.addAll(entry);
  for (const numbers of [rows.lower, rows.upper]) print.addAll(numbers.subarray(0, rows.count));
  print.addAll(rows.entryValue.subarray(0, rows.entryCount));
  print.addAll(rows.inactive);
  for (const tree of [...rows.conditions.values(), ...[...definitions, ...objectives].map(({ expr }) => expr)])
    print.addIdentity(tree);
  for (const { kind, family } of declarations.values())
    if (kind === "parameter") for (const { value } of family) print.add(value);
  return print.value;
}

export class Memory {
  private last:
    | (Previous & { readonly print?: number; readonly starts?: number; readonly wasCut: boolean })
    | undefined;
  private flatCopy: FlatCopy | undefined;

  private constructor(private readonly model: Model) {}

  static of(model: Model): Memory {
    const memory = MEMORIES.get(model) ?? new Memory(model);
    MEMORIES.set(model, memory);
    return memory;
  }

  /** Present while the model is a linear program. */
  get flat(): FlatCopy | undefined {
    return this.flatCopy;
  }

  /**
   * What a solve under `terms` starts from, and the function that keeps what it finds. The last point yields to start
   * values that have been set since, and the same solve of the same model is repeated exactly.
   */
  recall(terms: string): { previous: Previous | undefined; keep(searched: Searched): void } {
    const { last, model } = this;
    const print = this.flatCopy ? undefined : fingerprintOf(model, terms);
    const starts = fingerprintOfStarts(model);
    const isRepeat = print !== undefined && print === last?.print && !last.wasCut;
    const point = isRepeat || starts !== last?.starts ? undefined : last.point;
    return {
      previous: last && { point, basis: last.basis, solved: last.solved },
      keep: ({ values, basis, solved, wasCut }) => {
        this.last = { point: values ?? last?.point, basis: basis ?? last?.basis, solved, print, starts, wasCut };
        this.flatCopy = solved ? (this.flatCopy ?? new FlatCopy(model)) : undefined;
      },
    };
  }
}
