import {
  alternative,
  type Condition,
  cumulative,
  type Expression,
  type INTERVAL_PARTS,
  type IntervalVar,
  noOverlap,
  span,
  synchronize,
  type Variable,
} from "@sppa/core";
import type { Call, Reference, Syntax, SyntaxOf } from "../syntax/tree.js";
import { compileList } from "./indexing.js";
import type { Scope } from "./scope.js";
import type { IntervalSymbol } from "./symbols.js";
import { compileTree } from "./trees.js";

/** The constructs whose first interval leads the others. */
const LED = new Map(Object.entries({ alternative, span, synchronize }));

/** `task[t].start` and its kin. */
export function compileIntervalPart(syntax: SyntaxOf<"reference">, symbol: IntervalSymbol): () => Variable {
  const part = syntax.suffix?.name as (typeof INTERVAL_PARTS)[number];
  const locate = symbol.domain.locator(syntax);
  return () => symbol.valueAt(locate())[part];
}

function compileInterval(scope: Scope, syntax: Syntax): () => IntervalVar {
  const use = syntax as Reference;
  const symbol = scope.symbolOf(use) as IntervalSymbol;
  const locate = symbol.domain.locator(use);
  return () => symbol.valueAt(locate());
}

function compileUse(scope: Scope, syntax: Syntax): () => [IntervalVar, Expression] {
  const { items } = syntax as SyntaxOf<"tuple">;
  const interval = compileInterval(scope, items[0]);
  const height = compileTree(scope, items[1]);
  return () => [interval(), height()];
}

export function compileSchedule(scope: Scope, call: Call): () => Condition {
  if (call.name === "no_overlap") {
    const intervals = compileList(scope, call.args, compileInterval);
    return () => noOverlap(intervals());
  }
  const [first, ...others] = call.args;
  const construct = LED.get(call.name);
  if (construct) {
    const leader = compileInterval(scope, first);
    const followers = compileList(scope, others, compileInterval);
    return () => construct(leader(), followers());
  }
  const capacity = compileTree(scope, first);
  const uses = compileList(scope, others, compileUse);
  return () => cumulative(capacity(), uses());
}
