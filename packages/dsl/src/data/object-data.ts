import { describeValue, formatName, type Member, type ModelData, ModelError } from "@sppa/core";
import { ListSet } from "../sets/member-set.js";
import { plural } from "../wording.js";
import { memberOf } from "./scanner.js";
import { addMember, type DataLayer, type DataTarget, type Origin, type Supplied } from "./supplied.js";

function isMember(value: unknown): value is Member {
  return typeof value === "string" || (typeof value === "number" && !Number.isNaN(value));
}

function isList(value: unknown): value is Iterable<unknown> {
  return Array.isArray(value) || value instanceof Set;
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !isList(value);
}

/** A member as JavaScript gives it: plain, or a tuple as an array or a record. */
function componentsOf(item: unknown): unknown[] {
  return isList(item) ? [...item] : isRecord(item) ? Object.values(item) : [item];
}

export function copyOfValue(value: unknown): unknown {
  if (isList(value)) return Array.from(value, copyOfValue);
  if (value instanceof Map) return new Map(Array.from(value, ([key, inner]) => [copyOfValue(key), copyOfValue(inner)]));
  return isRecord(value) ? copyOfData(value) : value;
}

/** A copy that reads the same, whatever the caller changes later. `structuredClone` would refuse a proxy. */
export function copyOfData(data: ModelData): ModelData {
  return Object.fromEntries(Object.entries(data).map(([name, value]) => [name, copyOfValue(value)]));
}

/** The members of an array or a `Set`. Without a `dimension`, the first member decides it. */
export function membersOf(name: string, value: unknown, origin: Origin, dimension?: number): ListSet {
  const fail = (message: string): ModelError => new ModelError([origin.diagnostic(0, message)]);
  if (!isList(value)) throw fail(`${name} is a set and takes an array of members, not ${describeValue(value)}`);
  const tuples = Array.from(value, componentsOf);
  const members = new ListSet(dimension ?? Math.max(1, tuples[0]?.length ?? 1));
  for (const tuple of tuples) {
    if (tuple.length !== members.dimension) {
      throw fail(`each member of ${name} has ${plural(members.dimension, "component")}, but one has ${tuple.length}`);
    }
    if (!tuple.every(isMember)) {
      throw fail(
        `a member of ${name} must be a number or a string, not ${describeValue(tuple.find((item) => !isMember(item)))}`,
      );
    }
    addMember(name, members, tuple, origin, 0);
  }
  return members;
}

/**
 * Reads one name's data from JavaScript: a value, objects or maps nested by subscript, or an array of records.
 * A record is an array of subscripts and then the value, or an object whose fields are the subscripts, in order,
 * and the value, in a field that is named after the parameter or comes last.
 */
export function readObjectData(target: DataTarget, data: unknown, origin: Origin, layer: DataLayer): void {
  new ObjectReader(layer.of(target), origin).read([], data);
}

class ObjectReader {
  /** The fields of the first record, so that later ones may list them in any order. */
  private fields: string[] | undefined;

  constructor(
    private readonly supplied: Supplied,
    private readonly origin: Origin,
  ) {}

  read(key: readonly Member[], value: unknown): void {
    const { supplied, origin } = this;
    const { kind, name, arity, dimension } = supplied.target;
    if (key.length === arity) {
      if (kind === "set") supplied.add(key, membersOf(formatName(name, key), value, origin, dimension), origin, 0);
      else if (isMember(value) || typeof value === "boolean") {
        supplied.add(key, typeof value === "boolean" ? Number(value) : value, origin, 0);
      } else this.fail(`${formatName(name, key)} takes a number or a string, not ${describeValue(value)}`);
    } else if (value instanceof Map) {
      for (const [subscripts, inner] of value) this.readAt(key, componentsOf(subscripts), inner);
    } else if (isRecord(value)) {
      supplied.hasTextKeys = true;
      for (const [subscript, inner] of Object.entries(value)) this.read([...key, keyMember(subscript)], inner);
    } else if (isList(value)) {
      for (const record of value) this.readRecord(key, record);
    } else this.fail(`${name} takes ${plural(arity, "subscript")}, but its data has ${key.length}`);
  }

  private readRecord(key: readonly Member[], record: unknown): void {
    const { name, arity } = this.supplied.target;
    let cells = componentsOf(record);
    if (isRecord(record)) {
      const others = Object.keys(record).filter((field) => field !== name);
      this.fields ??= Object.hasOwn(record, name) ? [...others, name] : others;
      if (cells.length !== this.fields.length) this.fail(`the records of ${name} must all have the same fields`);
      cells = this.fields.map((field) => record[field]);
    }
    if (cells.length !== arity - key.length + 1) {
      const wanted = `${plural(arity - key.length, "subscript")} and then the value`;
      this.fail(`each record of ${name} must hold ${wanted}, but one has ${plural(cells.length, "field")}`);
    }
    this.readAt(key, cells.slice(0, -1), cells.at(-1));
  }

  private readAt(key: readonly Member[], subscripts: readonly unknown[], value: unknown): void {
    const { name, arity } = this.supplied.target;
    if (subscripts.every(isMember) && key.length + subscripts.length <= arity)
      this.read([...key, ...subscripts], value);
    else this.fail(`${name} takes ${plural(arity, "subscript")}, each a number or a string`);
  }

  private fail(message: string): never {
    throw new ModelError([this.origin.diagnostic(0, message)]);
  }
}

/** An object's keys are all strings. One is a number if that is how JavaScript writes the number. */
export function keyMember(key: string): Member {
  const member = memberOf(key);
  return String(member) === key ? member : key;
}
