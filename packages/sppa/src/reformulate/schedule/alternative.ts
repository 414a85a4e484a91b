/**
 * alternative(a, b₁ … bₙ):  Σ present(bᵢ) = present(a), and a present bᵢ starts with a.
 * An absent interval has length 0, so Σ length(bᵢ) = length(a) ties the ends with no big-M.
 */
import { and, type Condition, type IntervalVar, sum, whilePresent } from "@sppa/core";

export function alternativeAsLogic([master, ...options]: readonly IntervalVar[]): Condition {
  return and(
    sum(options, ({ present }) => present).eq(master.present),
    sum(options, ({ length }) => length).eq(master.length),
    options.map((option) => whilePresent([option], option.start.eq(master.start))),
  );
}
