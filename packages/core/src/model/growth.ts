/** Families that get one more member after their declaration. */
import { ModelError } from "../errors.js";
import type { IndexSpace } from "./index-space.js";
import type { Indexed } from "./indexed.js";
import { formatName, type Member } from "./names.js";

/** What a family had at first, and what has been added. It only grows, so an earlier space stays true. */
interface Growth<Item> {
  readonly declared: Pick<Indexed<Item>, "space" | "itemAt">;
  readonly tuples: (readonly Member[])[];
  readonly items: Item[];
  readonly order: Map<string, number>;
}

const GROWTHS = new WeakMap<object, Growth<unknown>>();

/** The space of one new member of `family`, which need not exist yet. */
export function spaceOfNewMember(name: string, given: readonly Member[], family?: Indexed<unknown>): IndexSpace {
  if (!Array.isArray(given) || !given.every((member) => typeof member === "string" || Number.isFinite(member)))
    throw new ModelError(`a new member of ${name} needs its subscripts as an array of numbers and strings`);
  const tuple = [...given];
  if (family && family.size > 0 && family.dim() !== tuple.length)
    throw new ModelError(`${name} takes ${family.dim()} subscripts, but got ${tuple.length}`);
  if (family?.has(...tuple)) throw new ModelError(`${formatName(name, tuple)} exists already`);
  const key = formatName("", tuple);
  return {
    size: 1,
    dimension: tuple.length,
    tupleAt: () => tuple,
    positionOf: (other) => (formatName("", other) === key ? 0 : -1),
  };
}

export function growFamily<Item>(family: Indexed<Item>, tuple: readonly Member[], item: Item): void {
  const { space, itemAt } = family;
  const growth: Growth<Item> = (GROWTHS.get(family) as Growth<Item> | undefined) ?? {
    declared: { space, itemAt },
    tuples: [],
    items: [],
    order: new Map(),
  };
  GROWTHS.set(family, growth);
  const { declared, tuples, items, order } = growth;
  const first = declared.space.size;
  const size = first + tuples.push(tuple);
  items.push(item);
  order.set(formatName("", tuple), size - 1);
  family.itemAt = (position) => (position < first ? declared.itemAt(position) : items[position - first]);
  family.space = {
    size,
    dimension: tuple.length,
    headings: declared.space.headings,
    tupleAt: (position) => (position < first ? declared.space.tupleAt(position) : tuples[position - first]),
    positionOf(other) {
      const added = order.get(formatName("", other));
      return added !== undefined && added < size ? added : declared.space.positionOf(other);
    },
  };
}
