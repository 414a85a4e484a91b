import {
  AllDifferentExpression,
  AtLeastExpression,
  AtMostExpression,
  BooleanConstant,
  type Condition,
  CountIfExpression,
  ExactlyExpression,
  type Expression,
  NumericConstant,
} from "@sppa/core";
import type { Tally } from "../analysis/constructs.js";
import type { CountingOperator } from "../syntax/tree.js";
import { compileCondition } from "./conditions.js";
import { compileList } from "./indexing.js";
import type { Scope } from "./scope.js";
import { compileTree } from "./trees.js";
import { RELATIONS } from "./truths.js";
import { type Compiled, compileMember, compileNumber, compileTruth } from "./typed.js";

const CARDINALITIES = {
  exactly: { Node: ExactlyExpression, relation: "=" },
  atmost: { Node: AtMostExpression, relation: "<=" },
  atleast: { Node: AtLeastExpression, relation: ">=" },
} as const;

export function compileTallyValue(scope: Scope, tally: Tally): Compiled {
  if (tally.operator === "alldiff") {
    const members = compileList(scope, tally.items, compileMember);
    const run = (): boolean => {
      const all = members();
      return new Set(all).size === all.length;
    };
    return { type: "truth", run };
  }
  const count = tally.count && compileNumber(scope, tally.count);
  const truths = compileList(scope, tally.items, compileTruth);
  const countTrue = (): number => truths().filter(Boolean).length;
  if (count === undefined) return { type: "number", run: countTrue };
  const holds = RELATIONS[CARDINALITIES[tally.operator as CountingOperator].relation];
  return { type: "truth", run: () => holds(countTrue(), count()) };
}

function isDecided({ args }: Condition | Expression): boolean {
  return args.every(({ kind }) => kind === "constant" || kind === "truth");
}

/** A condition that data has left without variables becomes its truth. */
export function folded(condition: Condition): Condition {
  return isDecided(condition) ? new BooleanConstant(condition.evaluate()) : condition;
}

export function compileCount(scope: Scope, { items }: Tally): () => Expression {
  const conditions = compileList(scope, items, compileCondition);
  return () => {
    const node = new CountIfExpression(conditions());
    return isDecided(node) ? new NumericConstant(node.evaluate()) : node;
  };
}

/** Any tally but `count`. */
export function compileTallyCondition(scope: Scope, tally: Tally): () => Condition {
  if (tally.count === undefined) {
    const values = compileList(scope, tally.items, compileTree);
    return () => folded(new AllDifferentExpression(values()));
  }
  const { Node } = CARDINALITIES[tally.operator];
  const count = compileTree(scope, tally.count);
  const conditions = compileList(scope, tally.items, compileCondition);
  return () => folded(new Node(count(), conditions()));
}
