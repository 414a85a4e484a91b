import {
  alternative,
  type Condition,
  cumulative,
  type Expression,
  INTERVAL_PARTS,
  type IntervalVar,
  noOverlap,
  span,
  synchronize,
  type Variable,
} from "@sppa/core";
import type { Syntax, SyntaxOf } from "../syntax/tree.js";
import { type Call, checkArguments } from "./builtins.js";
import { compileList } from "./indexing.js";
import type { Scope } from "./scope.js";
import { type IntervalSymbol, NOUNS } from "./symbols.js";
import { compileTree } from "./trees.js";

/** The constructs whose first interval leads the others. */
const LED = new Map(Object.entries({ alternative, span, synchronize }));

export function isSchedule(scope: Scope, { name, subscripts }: Call): boolean {
  const isConstruct = LED.has(name) || name === "no_overlap" || name === "cumulative";
  return isConstruct && subscripts.length === 0 && !scope.symbols.has(name);
}

/** `task[t].start` and its kin. */
export function compileIntervalPart(
  scope: Scope,
  syntax: SyntaxOf<"reference">,
  symbol: IntervalSymbol,
): () => Variable {
  const part = INTERVAL_PARTS.find((name) => name === syntax.suffix?.name);
  if (part === undefined) {
    throw scope.error(
      syntax.suffix ?? syntax,
      `${syntax.name} is an interval, so it needs .start, .end, .length or .present here`,
    );
  }
  const locate = symbol.domain.locator(syntax);
  return () => symbol.valueAt(locate())[part];
}

function compileInterval(scope: Scope, syntax: Syntax): () => IntervalVar {
  if (syntax.kind !== "reference" || syntax.suffix || scope.hasDummy(syntax.name)) {
    throw scope.error(syntax, "expected one interval here");
  }
  const symbol = scope.resolve(syntax);
  if (symbol.kind !== "interval") {
    throw scope.error(syntax, `expected an interval here, but ${syntax.name} is ${NOUNS[symbol.kind]}`);
  }
  const locate = symbol.domain.locator(syntax);
  return () => symbol.valueAt(locate());
}

function compileUse(scope: Scope, syntax: Syntax): () => [IntervalVar, Expression] {
  if (syntax.kind !== "tuple" || syntax.items.length !== 2) {
    throw scope.error(syntax, "expected an interval and its height here, as in (task[t], need[t])");
  }
  const interval = compileInterval(scope, syntax.items[0]);
  const height = compileTree(scope, syntax.items[1]);
  return () => [interval(), height()];
}

export function compileSchedule(scope: Scope, call: Call): () => Condition {
  checkArguments(scope, call, [1, Infinity]);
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
  if (first.kind === "each" || first.kind === "tuple") throw scope.error(first, "cumulative takes the capacity first");
  const capacity = compileTree(scope, first);
  const uses = compileList(scope, others, compileUse);
  return () => cumulative(capacity(), uses());
}
