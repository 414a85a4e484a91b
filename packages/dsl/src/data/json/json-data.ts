import { formatName, type Member, type ModelError } from "@sppa/core";
import type { Node } from "jsonc-parser";
import { ListSet } from "../../sets/member-set.js";
import type { Source } from "../../source.js";
import { plural, tupleText } from "../../wording.js";
import { type Catalog, type Declared, namesSet } from "../catalog.js";
import { cleanText, folded, memberOfCell } from "../cells.js";
import { keyMember } from "../object-data.js";
import { tokenSpan } from "../scanner.js";
import { addMember, type DataLayer, type Origin, type Supplied, type TargetLookup } from "../supplied.js";
import { jsonSpan, propertiesOf } from "./json.js";

export interface JsonProperty {
  readonly source: Source;
  readonly key: Node;
  readonly value: Node;
}

/** Reads one name's data from a JSON file, in the shapes that `readObjectData` takes, and keeps each entry's place. */
export function readJsonData(
  { source, key, value }: JsonProperty,
  lookup: TargetLookup,
  catalog: Catalog,
  layer: DataLayer,
): void {
  const declared = catalog.find(key.value);
  const target = lookup(declared?.target.name ?? key.value, (message) => source.error(jsonSpan(key), message));
  new JsonReader(source, layer.ofTextKeys(target), declared?.sets ?? [], catalog).read([], value);
}

class JsonReader {
  private readonly origin: Origin;
  /** The fields of the first record, so that later ones may list them in any order. */
  private fields: string[] | undefined;
  private readonly unread = new Set<string>();

  constructor(
    private readonly source: Source,
    private readonly supplied: Supplied,
    private readonly sets: Declared["sets"],
    private readonly catalog: Catalog,
  ) {
    this.origin = { diagnostic: (place, message) => source.diagnostic(tokenSpan(source, place), message) };
  }

  read(key: readonly Member[], node: Node): void {
    const { supplied } = this;
    const { kind, name, arity } = supplied.target;
    if (node.type === "null" && key.length > 0) {
      const entry = key.length === arity ? formatName(name, key) : `the data of ${name} for ${tupleText(key)}`;
      throw this.error(node, `${entry} is given as null; give it a value, or leave it out`);
    }
    if (key.length === arity) {
      supplied.add(key, kind === "set" ? this.members(node) : this.value(node), this.origin, node.offset);
    } else if (node.type === "object") {
      for (const [subscript, inner] of propertiesOf(this.source, node)) {
        this.read([...key, keyMember(`${this.member(subscript)}`)], inner);
      }
    } else if (node.type === "array") {
      const count = arity - key.length;
      for (const record of node.children ?? []) {
        const parts = this.parts(record, this.sets.slice(key.length));
        if (parts.length !== count + 1) {
          const wanted = `${plural(count, "subscript")} and then the value`;
          throw this.error(
            record,
            `each record of ${name} must hold ${wanted}, but this has ${plural(parts.length, "field")}`,
          );
        }
        this.read([...key, ...parts.slice(0, -1).map((part) => this.member(part))], parts[count]);
      }
    } else throw this.error(node, `${name} takes ${plural(arity, "subscript")}, but its data has ${key.length}`);
  }

  /** A record's fields: first those that name `sets` if all are named, and last the one that names the parameter. */
  private parts(node: Node, sets: Declared["sets"]): Node[] {
    if (node.type !== "object") return node.children ?? [node];
    const { name, kind } = this.supplied.target;
    const properties = propertiesOf(this.source, node);
    const record = new Map<string, Node>(properties.map(([key, value]) => [key.value, value]));
    if (this.fields === undefined) {
      const all = [...record.keys()];
      const own = all.find((field) => field === name) ?? all.find((field) => folded(field) === folded(name));
      const last = kind === "set" || own === undefined ? [] : [own];
      const named = new Set(sets.flatMap((set) => all.find((field) => field !== own && namesSet(field, set)) ?? []));
      const first = named.size === sets.length ? [...named] : [];
      const rest = all.filter((field) => !last.includes(field) && !first.includes(field));
      // Where the value has a named field, the subscripts come first, and what follows them is a remark.
      const subscripts = [...first, ...rest].filter(
        (field, k) =>
          own === undefined ||
          kind === "set" ||
          k < sets.length ||
          (first.length === 0 && all.indexOf(field) < all.indexOf(own)),
      );
      this.fields = [...subscripts, ...last];
    }
    const { fields } = this;
    const parts = fields.flatMap((field) => record.get(field) ?? []);
    if (parts.length < fields.length)
      throw this.error(node, `each record of ${name} needs the fields ${fields.join(", ")}`);
    for (const [key] of properties) {
      if (fields.includes(key.value) || this.unread.has(key.value)) continue;
      this.unread.add(key.value);
      this.catalog.warn(
        this.source.diagnostic(jsonSpan(key), `the field ${key.value} of ${name}'s records is not read`),
      );
    }
    return parts;
  }

  private members(node: Node): ListSet {
    const { name, dimension } = this.supplied.target;
    if (node.type !== "array") throw this.error(node, `${name} is a set and takes an array of members`);
    const members = new ListSet(dimension);
    // The records of an indexed set have fields of their own.
    const reader = new JsonReader(this.source, this.supplied, [], this.catalog);
    for (const item of node.children ?? []) {
      const tuple = reader.parts(item, []).map((part) => this.member(part));
      if (tuple.length !== dimension) {
        throw this.error(
          item,
          `each member of ${name} has ${plural(dimension, "component")}, but this has ${tuple.length}`,
        );
      }
      addMember(name, members, tuple, this.origin, item.offset);
    }
    return members;
  }

  private value(node: Node): Member {
    if (node.type === "boolean") return Number(node.value);
    const member = this.member(node);
    return typeof member === "string" && !this.supplied.target.isSymbolic ? memberOfCell(member, true) : member;
  }

  private member(node: Node): Member {
    const { value } = node;
    if (typeof value === "string") return cleanText(value).normalize();
    if (Number.isFinite(value)) return value;
    const written = this.source.quote(jsonSpan(node));
    if (node.type === "number") throw this.error(node, `the number ${written} is too large`);
    throw this.error(node, `${this.supplied.target.name} takes a number or a string here, not ${written}`);
  }

  private error(node: Node, message: string): ModelError {
    return this.source.error(jsonSpan(node), message);
  }
}
