import {
  alternative,
  type Condition,
  cumulative,
  type INTERVAL_PARTS,
  type IntervalVar,
  type Member,
  noOverlap,
  span,
  synchronize,
  type Variable,
} from "@sppa/core";
import { hasChangeovers } from "../analysis/schedules.js";
import type { Call, Reference, Syntax, SyntaxOf } from "../syntax/tree.js";
import { compileList } from "./indexing.js";
import type { Scope } from "./scope.js";
import type { IntervalSymbol, ParamSymbol } from "./symbols.js";
import { compileTree } from "./trees.js";
import { compileMember } from "./typed.js";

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

/** An interval with its height or its kind. */
function compilePairs<Second>(
  scope: Scope,
  items: readonly Syntax[],
  compileSecond: (scope: Scope, syntax: Syntax) => () => Second,
): () => [IntervalVar, Second][] {
  return compileList(scope, items, (_, pair) => {
    const [first, second] = (pair as SyntaxOf<"tuple">).items;
    const interval = compileInterval(scope, first);
    const beside = compileSecond(scope, second);
    return () => [interval(), beside()];
  });
}

function compileChangeovers(scope: Scope, { args }: Call): () => Condition {
  const pairs = compilePairs(scope, args.slice(0, -1), compileMember);
  const use = args[args.length - 1] as Reference;
  const table = scope.symbolOf(use) as ParamSymbol;
  const changeover = (from: Member, to: Member): number => {
    const position = table.domain.members().find([from, to], 0);
    if (position < 0) throw scope.error(use, table.domain.explainAbsence([from, to]).message);
    return table.valueAt(position, use) as number;
  };
  return () => noOverlap(pairs(), { changeover });
}

export function compileSchedule(scope: Scope, call: Call): () => Condition {
  if (call.name === "no_overlap") {
    if (hasChangeovers(call)) return compileChangeovers(scope, call);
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
  const uses = compilePairs(scope, others, compileTree);
  return () => cumulative(capacity(), uses());
}
