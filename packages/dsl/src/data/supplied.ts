import { type Diagnostic, formatName, type Member, ModelError } from "@sppa/core";
import { ListSet, readTuple } from "../sets/member-set.js";
import { tupleText } from "../wording.js";

/** Where data came from. A place is a number that the origin understands, such as an offset in its text. */
export interface Origin {
  diagnostic(place: number, message: string): Diagnostic;
  /** Where one subscript of the value at `place` is written. */
  placeOfSubscript?(place: number, subscript: Member): number;
}

/** An entry that is left out, by an empty cell or a `.`. */
export interface Gap {
  /** A gap in a matrix names only its row or only its column, since it says that the pair is not there. */
  readonly key: readonly (Member | undefined)[];
  readonly entriesBefore: number;
  readonly origin: Origin;
  readonly place: number;
  /** Whether its row is laid out as a footnote or a subheading. */
  readonly isRemark: boolean;
}

/** What a data reader needs to know about a declared name. */
export interface DataTarget {
  readonly kind: "set" | "param" | "var";
  readonly name: string;
  /** The number of subscripts. */
  readonly arity: number;
  /** The length of a set's tuples. */
  readonly dimension: number;
  readonly isSymbolic: boolean;
}

/** Finds the declaration that takes data under a name, or throws what `fail` makes of the reason why none does. */
export type TargetLookup = (name: string, fail: (message: string) => ModelError, place?: number) => DataTarget;

const FORTRAN_NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)[dD][+-]?\d+$/;

/** The entries given for one name, in their order, each with its place. A set's entry is its members. */
export class Supplied {
  readonly keys: ListSet;
  readonly values: (Member | ListSet)[] = [];
  readonly gaps: Gap[] = [];
  /** The value of every entry that is not given. */
  fallback: Member | undefined;
  /** Whether subscripts came as an object's keys or a table's cells, where the number 7 and the string '7' look the same. */
  hasTextKeys = false;
  private readonly origins: Origin[] = [];
  private readonly places: number[] = [];

  constructor(readonly target: DataTarget) {
    this.keys = new ListSet(target.arity);
  }

  add(key: readonly Member[], value: Member | ListSet, origin: Origin, place: number): void {
    // A value that is refused must leave no key behind.
    const typed = typeof value === "string" ? this.typed(key, value, origin, place) : value;
    if (!this.keys.add(key)) {
      const first = this.diagnostic(this.keys.find(key, 0), "");
      const file = first.file === origin.diagnostic(place, "").file ? "" : ` of ${first.file}`;
      const where = first.line === undefined ? "" : `; it already has a value on line ${first.line}${file}`;
      throw new ModelError([origin.diagnostic(place, `${formatName(this.target.name, key)} is given twice${where}`)]);
    }
    this.values.push(typed);
    this.origins.push(origin);
    this.places.push(place);
  }

  leaveOut(key: Gap["key"], origin: Origin, place: number, isRemark = false): void {
    this.gaps.push({ key, entriesBefore: this.values.length, origin, place, isRemark });
  }

  /** `message` at the place that leaves an entry out, if there is one. */
  diagnosticAtGap(key: readonly Member[], message: string): Diagnostic | undefined {
    const gap = this.gaps.find((each) => each.key.every((member, column) => member === key[column]));
    return gap?.origin.diagnostic(gap.place, message);
  }

  /** `value` as the declaration's type. */
  typed(key: readonly Member[], value: Member, origin: Origin, place: number): Member {
    if (typeof value === "number" || this.target.isSymbolic) return value;
    if (FORTRAN_NUMBER.test(value)) return Number(value.replace(/d/i, "e"));
    if (/^[+-]?Infinity$/.test(value)) return Number(value);
    if (/^(?:true|false)$/i.test(value)) return value.toLowerCase() === "true" ? 1 : 0;
    const message = `${formatName(this.target.name, key)} must be a number, but is given as '${value}'`;
    throw new ModelError([origin.diagnostic(place, message)]);
  }

  /** A copy in which each subscript is what `spell` makes of it. A gap's subscripts have no entry. */
  respelled(spell: (member: Member, column: number, entry?: number) => Member): Supplied {
    const copy = new Supplied(this.target);
    copy.fallback = this.fallback;
    copy.hasTextKeys = this.hasTextKeys;
    for (const [entry, value] of this.values.entries()) {
      const key = readTuple(this.keys, entry).map((member, column) => spell(member, column, entry));
      copy.add(key, value, this.origins[entry], this.places[entry]);
    }
    for (const gap of this.gaps) {
      const key = gap.key.map((member, column) => (member === undefined ? member : spell(member, column)));
      copy.gaps.push({ ...gap, key });
    }
    return copy;
  }

  /** `message` at an entry's value, or at one of its subscripts. */
  diagnostic(entry: number, message: string, subscript?: Member): Diagnostic {
    const origin = this.origins[entry];
    const place = this.places[entry];
    const own = subscript === undefined ? undefined : origin.placeOfSubscript?.(place, subscript);
    return origin.diagnostic(own ?? place, message);
  }
}

/** The data of one standing: the model's own, that of the data files, or that of the caller. */
export class DataLayer {
  readonly byName = new Map<string, Supplied>();

  of(target: DataTarget): Supplied {
    const supplied = this.byName.get(target.name) ?? new Supplied(target);
    this.byName.set(target.name, supplied);
    return supplied;
  }

  /** For data in which the number 7 and the string '7' look the same. */
  ofTextKeys(target: DataTarget): Supplied {
    const supplied = this.of(target);
    supplied.hasTextKeys = true;
    return supplied;
  }
}

export function addMember(name: string, set: ListSet, tuple: readonly Member[], origin: Origin, place: number): void {
  if (set.add(tuple)) return;
  throw new ModelError([origin.diagnostic(place, `${tupleText(tuple)} is listed twice in ${name}`)]);
}
