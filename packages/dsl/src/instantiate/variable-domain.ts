/** `var x in S`, where S lists values or is a union of ranges. */
import {
  and,
  type Condition,
  floor,
  formatLiteral,
  type IndexSpace,
  type Member,
  or,
  subspace,
  type Variable,
} from "@sppa/core";
import type { Scope } from "../compile/scope.js";
import { compileSet } from "../compile/typed.js";
import { MAX_TERMS } from "../limits.js";
import type { MemberSet } from "../sets/member-set.js";
import { type NumberRange, NumberRanges } from "../sets/number-ranges.js";
import { findTuple } from "../sets/operations.js";
import type { Heading, Syntax } from "../syntax/tree.js";
import { withCommas } from "../wording.js";
import type { Setter } from "./unused-entries.js";

/** By column, the ranges of each `in` that bounds alone cannot say. */
export type Gaps = Map<number, (readonly NumberRange[])[]>;

function numberOf(scope: Scope, syntax: Syntax, member: Member): number {
  if (typeof member === "number") return member;
  throw scope.error(syntax, `a variable takes numbers, but this set has ${formatLiteral(member)}`);
}

function closedIfWhole(range: NumberRange): NumberRange {
  const { lower, upper, excludesLower, excludesUpper, isWhole } = range;
  if (!isWhole) return range;
  return {
    lower: excludesLower ? Math.floor(lower) + 1 : Math.ceil(lower),
    upper: excludesUpper ? Math.ceil(upper) - 1 : Math.floor(upper),
    isWhole,
  };
}

function confineToRanges(scope: Scope, syntax: Syntax, set: NumberRanges, column: number, gaps: Gaps): void {
  const { columns } = scope.model.view;
  const writer = scope.builder.columns;
  const points = set.listedMembers().map((member): NumberRange => {
    const value = numberOf(scope, syntax, member);
    return { lower: value, upper: value, isWhole: Number.isInteger(value) };
  });
  const ranges = [...points, ...set.ranges.map(closedIfWhole)].filter(({ lower, upper }) => lower <= upper);
  const least = ranges.reduce((lowest, { lower }) => Math.min(lowest, lower), Infinity);
  const most = ranges.reduce((highest, { upper }) => Math.max(highest, upper), -Infinity);
  if (least === Infinity || most === -Infinity) {
    writer.setChoices(column, []);
    return;
  }
  writer.setLower(column, Math.max(columns.lower[column], least));
  writer.setUpper(column, Math.min(columns.upper[column], most));
  if (ranges.every(({ isWhole }) => isWhole)) writer.makeInteger(column, column + 1);
  const hasOpenEnd = ({ lower, upper, excludesLower, excludesUpper }: NumberRange): boolean =>
    (excludesLower === true && lower > -Infinity) || (excludesUpper === true && upper < Infinity);
  if (ranges.length > 1 || hasOpenEnd(ranges[0])) gaps.set(column, [...(gaps.get(column) ?? []), ranges]);
}

export function compileDomainSetter(scope: Scope, syntax: Syntax, gaps: Gaps): Setter {
  const { columns } = scope.model.view;
  const set = compileSet(scope, syntax, 1).run;
  let total = 0;
  let latestColumn = -1;
  const listChoices = (members: MemberSet, column: number): void => {
    total = (column > latestColumn ? total : 0) + members.size;
    latestColumn = column;
    if (total > MAX_TERMS) {
      const limit = `the limit of ${withCommas(MAX_TERMS)} values to choose from`;
      throw scope.source.error(syntax, `these variables have more than ${limit}`);
    }
    const earlier = columns.choices.get(column);
    const choices: number[] = [];
    findTuple(members, ([member]) => {
      const value = numberOf(scope, syntax, member);
      if (earlier?.includes(value) ?? true) choices.push(value);
      return false;
    });
    choices.sort((a, b) => a - b);
    scope.builder.columns.setChoices(column, choices);
  };
  return (column) => {
    const members = set();
    if (members instanceof NumberRanges) confineToRanges(scope, syntax, members, column, gaps);
    else listChoices(members, column);
  };
}

function liesIn(variable: Variable, { lower, upper, excludesLower, excludesUpper, isWhole }: NumberRange): Condition {
  if (lower === upper && !excludesLower && !excludesUpper) return variable.eq(lower);
  const parts: Condition[] = [];
  if (lower > -Infinity) parts.push(excludesLower ? variable.gt(lower) : variable.ge(lower));
  if (upper < Infinity) parts.push(excludesUpper ? variable.lt(upper) : variable.le(upper));
  if (isWhole && !variable.integer) parts.push(floor(variable).eq(variable));
  return parts.length === 1 ? parts[0] : and(parts);
}

/** Declares the constraint `NAME.domain`, for the entries of a variable whose values have gaps. */
export function declareGaps(scope: Scope, heading: Heading, space: IndexSpace, firstColumn: number, gaps: Gaps): void {
  if (gaps.size === 0) return;
  const { builder, model, source } = scope;
  const columns = [...gaps.keys()].sort((a, b) => a - b);
  for (const column of columns) {
    const variable = model.view.columns.variable(column);
    const unions = (gaps.get(column) ?? []).map((ranges) =>
      ranges.length === 1 ? liesIn(variable, ranges[0]) : or(ranges, (range) => liesIn(variable, range)),
    );
    builder.rows.addCondition(unions.length === 1 ? unions[0] : and(unions));
  }
  const positions = columns.map((column) => column - firstColumn);
  builder.declareConstraints(`${heading.name}.domain`, subspace(space, positions), source.locate(heading.start));
}
