// A set with no data takes its members from a parameter. These include the members whose values are left out.
import type { Diagnostic, Member } from "@sppa/core";
import { ListSet, readTuple } from "../sets/member-set.js";
import { plural, tupleText } from "../wording.js";
import { LookAlikes } from "./look-alikes.js";
import type { Gap, Supplied } from "./supplied.js";

/** A parameter with data that is indexed by the set. */
export interface SetUse {
  readonly supplied: Supplied;
  /** The first of the subscripts that run over the set. */
  readonly offset: number;
  readonly hasDefault: boolean;
}

function valuedMembers(uses: readonly SetUse[], dimension: number): ListSet {
  const members = new ListSet(dimension);
  for (const { supplied, offset } of uses) {
    const { keys } = supplied;
    for (let entry = 0; entry < keys.size; entry++)
      members.add(readTuple(keys, entry).slice(offset, offset + dimension));
  }
  return members;
}

function warnOfLookAlikes(
  { supplied, offset }: SetUse,
  dimension: number,
  warn: (diagnostic: Diagnostic) => void,
): void {
  for (let column = offset; column < offset + dimension; column++) {
    const lookAlikes = new LookAlikes();
    for (let entry = 0; entry < supplied.keys.size; entry++) {
      const member = supplied.keys.at(entry, column);
      const message = lookAlikes.check(member);
      if (message) warn(supplied.diagnostic(entry, message, member));
    }
  }
}

/**
 * The members that `source` names, in its order. One for which none of the `uses` has a value may be a remark or a
 * subheading, so it draws a warning, and is a member only if defaults stand in for all of its values.
 */
export function membersOfUse(
  set: { readonly name: string; readonly dimension: number },
  source: SetUse,
  uses: readonly SetUse[],
  warn: (diagnostic: Diagnostic) => void,
): ListSet {
  const { name, dimension } = set;
  const { keys, gaps } = source.supplied;
  const members = new ListSet(dimension);
  const lacking = uses.find(({ hasDefault, supplied }) => !hasDefault && supplied.fallback === undefined);
  const unvalued = new Map<string, { readonly first: Gap; readonly members: ListSet }>();
  let valued: ListSet | undefined;

  const outcomeOf = ({ isRemark }: Gap): string => {
    if (isRemark) return ` and stands apart, so it is read as a remark and not as a member of ${name}`;
    if (lacking) return `, and ${lacking.supplied.target.name} has no default, so it is left out of ${name}`;
    return `, so it is a member of ${name} with the default`;
  };
  const addGap = (gap: Gap): void => {
    const member = gap.key.slice(source.offset, source.offset + dimension);
    if (!member.every((part) => part !== undefined) || members.find(member, 0) >= 0) return;
    valued ??= valuedMembers(uses, dimension);
    const hasValue = valued.find(member, 0) >= 0;
    if (hasValue || !(gap.isRemark || lacking)) members.add(member);
    if (hasValue) return;
    const outcome = outcomeOf(gap);
    const alike = unvalued.get(outcome) ?? { first: gap, members: new ListSet(dimension) };
    alike.members.add(member);
    unvalued.set(outcome, alike);
  };

  const tuple: Member[] = [];
  let gap = 0;
  for (let entry = 0; entry < keys.size; entry++) {
    while (gaps[gap]?.entriesBefore === entry) addGap(gaps[gap++]);
    for (let column = 0; column < dimension; column++) tuple[column] = keys.at(entry, source.offset + column);
    members.add(tuple);
  }
  while (gap < gaps.length) addGap(gaps[gap++]);

  if (source.supplied.hasTextKeys) warnOfLookAlikes(source, dimension, warn);
  for (const [outcome, alike] of unvalued) {
    const { origin, place } = alike.first;
    const member = readTuple(alike.members, 0);
    const others = alike.members.size > 1 ? `; the same holds for ${plural(alike.members.size - 1, "other")}` : "";
    const message = `${tupleText(member)} has no value${outcome}${others}`;
    warn(origin.diagnostic(origin.placeOfSubscript?.(place, member[0]) ?? place, message));
  }
  return members;
}
