/** synchronize(a, b₁ … bₙ):  where a and bᵢ are both present, they start together and end together. */
import { and, type Condition, type IntervalVar } from "@sppa/core";

export function synchronizeAsLogic([leader, ...followers]: readonly IntervalVar[]): Condition {
  return and(followers, (follower) => and(follower.start.at(leader.start), follower.end.at(leader.end)));
}
