import { type Diagnostic, formatName, type Member, ModelError } from "@sppa/core";
import { ListSet } from "../sets/member-set.js";
import { plural } from "../wording.js";
import { readPyomoTable } from "./pyomo.js";
import { type DataBlock, DataScanner, originOf, tokenSpan } from "./scanner.js";
import {
  addMember,
  type DataLayer,
  type DataTarget,
  type Origin,
  type Supplied,
  type TargetLookup,
} from "./supplied.js";

const TRANSPOSED = /\(\s*tr\s*\)|\[\s*tr\s*\](?=\s*:(?!=))/y;
const SET_OF_TABBING = /[\p{L}\d_]+\s*:(?!=)/uy;

/** The tuple that records fill in: `[a, *, *]` fixes its first column and leaves two free. */
interface Slice {
  readonly tuple: Member[];
  readonly free: readonly number[];
}

function wholeSlice(dimension: number): Slice {
  return { tuple: [], free: Array.from({ length: dimension }, (_, column) => column) };
}

/** Reads one statement of a data section, in any of MathProg's formats, into `layer`. */
export function readDataBlock(
  block: DataBlock,
  lookup: TargetLookup,
  layer: DataLayer,
  warn: (diagnostic: Diagnostic) => void,
): void {
  const scanner = new DataScanner(block);
  try {
    new BlockReader(scanner, originOf(block), lookup, layer).read();
  } catch (error) {
    throw error instanceof ModelError && scanner.suspect ? scanner.missingSemicolon(scanner.suspect.after) : error;
  }
  if (scanner.suspect === undefined) return;
  const { word, after } = scanner.suspect;
  const message = `a \`;\` may be missing here: the \`${word}\` that follows is read as data; if it is data, write '${word}'`;
  warn(block.source.diagnostic({ start: after, end: after }, message));
}

class BlockReader {
  /** `(tr)` holds until the next slice. */
  private isTransposed = false;

  constructor(
    private readonly scanner: DataScanner,
    private readonly origin: Origin,
    private readonly lookup: TargetLookup,
    private readonly layer: DataLayer,
  ) {}

  read(): void {
    const { scanner } = this;
    const isSet = scanner.isWord("set");
    const isTable = scanner.isWord("table");
    scanner.advance();
    if (isSet) this.set();
    else if (isTable) readPyomoTable(scanner, (wantsSet) => this.target(wantsSet), this.layer, this.origin);
    else if (scanner.kind === ":" || scanner.isWord("default")) this.tabbing();
    else this.parameter();
  }

  private errorAt(place: number, message: string): ModelError {
    return this.scanner.source.error(tokenSpan(this.scanner.source, place), message);
  }

  private target(isSet: boolean): DataTarget {
    this.scanner.accept(",");
    const place = this.scanner.start;
    const name = String(this.scanner.member(isSet ? "the name of a set" : "the name of a parameter"));
    const target = this.lookup(name, (message) => this.errorAt(place, message), place);
    if (isSet === (target.kind === "set")) return target;
    throw this.errorAt(place, `${name} is ${isSet ? "not a set" : "a set; its data starts with `set`"}`);
  }

  private slice(closer: string, dimension: number, owner: string): Slice {
    const { scanner } = this;
    const place = scanner.start;
    const slice = { tuple: [] as Member[], free: [] as number[] };
    scanner.advance();
    do {
      if (scanner.accept("*")) slice.free.push(slice.tuple.push("*") - 1);
      else slice.tuple.push(scanner.member("a member or `*`"));
    } while (scanner.accept(","));
    scanner.expect(closer);
    this.isTransposed = false;
    if (slice.tuple.length === dimension) return slice;
    throw this.errorAt(place, `${owner} takes ${plural(dimension, "component")} here, not ${slice.tuple.length}`);
  }

  private fill({ tuple, free }: Slice, wanted: string): Member[] {
    for (const column of free) tuple[column] = this.scanner.member(wanted);
    return tuple;
  }

  private acceptTransposed(): boolean {
    if (!this.scanner.sees(TRANSPOSED)) return false;
    for (let token = 0; token < 3; token++) this.scanner.advance();
    this.isTransposed = true;
    return true;
  }

  /** `: c1 c2 := r1 a11 a12 ...`. `readCell` takes each entry that is not left out, and `supplied` the gaps. */
  private matrix(name: string, { tuple, free }: Slice, readCell: () => void, supplied?: Supplied): void {
    const { scanner } = this;
    if (free.length !== 2) {
      throw scanner.error(`a table gives two subscripts, but ${name} needs ${free.length} here`);
    }
    scanner.accept(":");
    const headings: Member[] = [];
    while (!scanner.acceptAssignment()) headings.push(scanner.member("a column heading or `:=`"));
    const [rowColumn, headingColumn] = this.isTransposed ? free.toReversed() : free;
    const leaveOut = (without: number, place: number): void => {
      const key: (Member | undefined)[] = [...tuple];
      supplied?.leaveOut(key.with(without, undefined), this.origin, place);
    };
    for (let isFirstRow = true; scanner.kind === "member"; isFirstRow = false) {
      const row = scanner.member("a row heading");
      tuple[rowColumn] = row;
      for (const heading of headings) {
        tuple[headingColumn] = heading;
        scanner.accept(",");
        const place = scanner.start;
        if (scanner.accept(".")) {
          if (isFirstRow) leaveOut(rowColumn, place);
          if (heading === headings[0]) leaveOut(headingColumn, place);
          continue;
        }
        if (scanner.kind !== "member") throw scanner.unexpected(`${plural(headings.length, "value")} in row ${row}`);
        readCell();
      }
    }
  }

  private set(): void {
    const { scanner, origin } = this;
    const start = scanner.start;
    const target = this.target(true);
    const { name, arity, dimension } = target;
    const key = scanner.kind === "[" ? this.slice("]", arity, name).tuple : [];
    if (key.length !== arity) throw this.errorAt(start, `${name} needs ${plural(arity, "subscript")}`);
    const members = new ListSet(dimension);
    this.layer.of(target).add(key, members, origin, start);
    const wanted = `the rest of a member of ${name}, which has ${plural(dimension, "component")}`;
    let slice = wholeSlice(dimension);
    while (scanner.kind !== ";") {
      const place = scanner.start;
      if (scanner.accept(",") || scanner.acceptAssignment()) continue;
      if ((dimension > 1 && this.acceptTransposed()) || scanner.kind === ":") {
        this.matrix(name, slice, () => {
          if (scanner.isWord("+")) addMember(name, members, slice.tuple, origin, scanner.start);
          else if (!scanner.isWord("-")) throw scanner.unexpected("`+` or `-`");
          scanner.advance();
        });
      } else if (scanner.kind === "(") {
        slice = this.slice(")", dimension, name);
        if (slice.free.length > 0) continue;
        addMember(name, members, slice.tuple, origin, place);
        slice = wholeSlice(dimension);
      } else
        addMember(name, members, this.fill(slice, dimension === 1 ? `a member of ${name}` : wanted), origin, place);
    }
  }

  private readFallback(): { value: Member; place: number } | undefined {
    if (!this.scanner.isWord("default")) return undefined;
    this.scanner.advance();
    return { place: this.scanner.start, value: this.scanner.member("a default value") };
  }

  private open(target: DataTarget, fallback: { value: Member; place: number } | undefined): Supplied {
    const supplied = this.layer.of(target);
    if (fallback) supplied.fallback = supplied.typed([], fallback.value, this.origin, fallback.place);
    return supplied;
  }

  private readValue(supplied: Supplied, key: readonly Member[]): void {
    const { scanner } = this;
    scanner.accept(",");
    if (scanner.kind === ".") supplied.leaveOut([...key], this.origin, scanner.start);
    else if (scanner.kind === "member") supplied.add(key, scanner.value, this.origin, scanner.start);
    else throw scanner.unexpected(`a value for ${formatName(supplied.target.name, key)}`);
    scanner.advance();
  }

  private parameter(): void {
    const { scanner } = this;
    const target = this.target(false);
    const { name, arity } = target;
    const supplied = this.open(target, this.readFallback());
    const wanted = `a subscript of ${name}`;
    let slice = wholeSlice(arity);
    while (scanner.kind !== ";") {
      if (scanner.accept(",") || scanner.acceptAssignment()) continue;
      if (scanner.kind === "[" && !scanner.sees(TRANSPOSED)) slice = this.slice("]", arity, name);
      else if (this.acceptTransposed() || scanner.kind === ":") {
        this.matrix(name, slice, () => this.readValue(supplied, slice.tuple), supplied);
      } else this.readValue(supplied, this.fill(slice, wanted));
    }
  }

  /** `param : SET : p q := key values ...` */
  private tabbing(): void {
    const { scanner, origin } = this;
    const fallback = this.readFallback();
    scanner.expect(":");
    const start = scanner.start;
    const set = scanner.sees(SET_OF_TABBING) ? this.target(true) : undefined;
    if (set) scanner.expect(":");
    if (set?.arity) throw this.errorAt(start, `${set.name} has subscripts, so a table cannot list its members`);
    const columns: Supplied[] = [];
    let arity = set?.dimension;
    do {
      const place = scanner.start;
      const target = this.target(false);
      arity ??= target.arity;
      if (target.arity !== arity) {
        throw this.errorAt(
          place,
          `${target.name} takes ${plural(target.arity, "subscript")}, but this table has ${arity}`,
        );
      }
      columns.push(this.open(target, fallback));
      scanner.accept(",");
    } while (!scanner.acceptAssignment());
    const members = new ListSet(arity);
    if (set) this.layer.of(set).add([], members, origin, start);
    const slice = wholeSlice(arity);
    while (scanner.kind !== ";") {
      const place = scanner.start;
      const key = this.fill(slice, "a subscript");
      if (set) addMember(set.name, members, key, origin, place);
      for (const column of columns) this.readValue(column, key);
      scanner.accept(",");
    }
  }
}
