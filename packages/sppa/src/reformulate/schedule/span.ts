/**
 * span(a, b₁ … bₙ):  a present bᵢ makes a present and lies within it,
 * and a present a starts with one present bᵢ and ends with one.
 */
import { and, type Condition, type IntervalVar, or, whilePresent } from "@sppa/core";

export function spanAsLogic([cover, ...parts]: readonly IntervalVar[]): Condition {
  const covers = (part: IntervalVar): Condition =>
    and(cover.present, cover.start.le(part.start), part.end.le(cover.end));
  const opens = or(parts, (part) => and(part.present, part.start.le(cover.start)));
  const closes = or(parts, (part) => and(part.present, cover.end.le(part.end)));
  return and(
    parts.map((part) => whilePresent([part], covers(part))),
    whilePresent([cover], and(opens, closes)),
  );
}
