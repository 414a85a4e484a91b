import { formatLiteral, type Member } from "@sppa/core";
import type { MemberSet } from "../sets/member-set.js";
import type { Call, Reference, Syntax } from "../syntax/tree.js";
import { plural } from "../wording.js";
import type { Builtin } from "./builtins.js";
import type { Scope } from "./scope.js";
import { compileMember, compileNumber, compileSet } from "./typed.js";

/** A set of single members, in whose order a member has neighbours. */
export interface Order {
  readonly syntax: Syntax;
  readonly set: () => MemberSet;
}

/** The set of the second argument, or else the one that the first, an index, goes through. */
function orderOf(scope: Scope, { args: [member, syntax] }: Call): Order {
  if (syntax) return { syntax, set: compileSet(scope, syntax, 1).run };
  return scope.useDummy(member as Reference).order as Order;
}

function positionIn(scope: Scope, call: Call, { syntax }: Order, set: MemberSet, member: Member): number {
  const position = set.find([member], 0);
  if (position >= 0) return position;
  throw scope.error(call, `${formatLiteral(member)} is not in ${scope.source.quote(syntax)}`);
}

function stepping(direction: 1 | -1, alwaysWraps: boolean): Builtin {
  return (scope, call) => {
    const member = compileMember(scope, call.args[0]);
    const order = orderOf(scope, call);
    const steps = call.args.length > 2 ? compileNumber(scope, call.args[2]) : (): number => 1;
    const symbol = order.syntax.kind === "reference" ? scope.symbols.get(order.syntax.name) : undefined;
    const wraps = alwaysWraps || (symbol?.kind === "set" && symbol.isCircular);
    const run = (): Member => {
      const set = order.set();
      const from = member();
      const offset = direction * steps();
      if (!Number.isInteger(offset)) throw scope.error(call.args[2], "the number of steps must be whole");
      const position = positionIn(scope, call, order, set, from) + offset;
      if (wraps) return set.at(((position % set.size) + set.size) % set.size, 0);
      if (position >= 0 && position < set.size) return set.at(position, 0);
      const place = `${plural(Math.abs(offset), "place")} ${offset > 0 ? "after" : "before"} ${formatLiteral(from)}`;
      throw scope.error(call, `${scope.source.quote(order.syntax)} has no member ${place}, and is not circular`);
    };
    return { type: "member", run };
  };
}

/** `first(S)`, `last(S)` and `member(k, S)`. `rank` counts from 1. */
function picking(compileRank: (scope: Scope, call: Call) => (size: number) => number): Builtin {
  return (scope, call) => {
    const syntax = call.args[call.args.length - 1];
    const rankIn = compileRank(scope, call);
    const members = compileSet(scope, syntax, 1).run;
    const run = (): Member => {
      const set = members();
      const rank = rankIn(set.size);
      if (Number.isInteger(rank) && rank >= 1 && rank <= set.size) return set.at(rank - 1, 0);
      const fault = set.size === 0 ? "is empty" : `has ${plural(set.size, "member")}, so none is number ${rank}`;
      throw scope.error(call, `${scope.source.quote(syntax)} ${fault}`);
    };
    return { type: "member", run };
  };
}

export const ORDER_FUNCTIONS = {
  first: picking(() => () => 1),
  last: picking(() => (size) => size),
  member: picking((scope, { args }) => compileNumber(scope, args[0])),
  next: stepping(1, false),
  prev: stepping(-1, false),
  nextw: stepping(1, true),
  prevw: stepping(-1, true),
  ord: (scope, call) => {
    const member = compileMember(scope, call.args[0]);
    const order = orderOf(scope, call);
    return { type: "number", run: () => positionIn(scope, call, order, order.set(), member()) + 1 };
  },
  ord0: (scope, call) => {
    const member = compileMember(scope, call.args[0]);
    const order = orderOf(scope, call);
    return { type: "number", run: () => order.set().find([member()], 0) + 1 };
  },
} satisfies Record<string, Builtin>;
