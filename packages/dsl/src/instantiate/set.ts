import { targetOf } from "../analysis/data.js";
import { Domain } from "../compile/domain.js";
import type { Scope } from "../compile/scope.js";
import { compareMembers } from "../compile/truths.js";
import { compileSet } from "../compile/typed.js";
import { membersOfUse } from "../data/gaps.js";
import { ListSet, type MemberSet } from "../sets/member-set.js";
import { NumberRanges } from "../sets/number-ranges.js";
import { firstOutside } from "../sets/operations.js";
import { attributeOf, attributesOf } from "../syntax/forms.js";
import type { Declaration, Syntax } from "../syntax/tree.js";
import { tupleText } from "../wording.js";
import type { Context, DataSlot, Step } from "./context.js";
import { EntryTable } from "./entry-table.js";

/** The members that the first parameter indexed by the set alone names in its data, or else the first that uses it. */
function membersFromParameters({ scope, slots }: Context, name: string, dimension: number): MemberSet | undefined {
  const uses = [...slots.values()].flatMap(({ target, supplied, hasDefault }) => {
    const symbol = scope.symbols.get(target.name);
    const entries = (symbol?.kind === "param" && symbol.domain.indexing?.entries) || [];
    return entries.flatMap(({ setName }, place) => {
      if (setName !== name || !supplied) return [];
      const offset = entries.slice(0, place).reduce((count, entry) => count + entry.dummies.length, 0);
      return { supplied, offset, hasDefault, isAlone: entries.length === 1 };
    });
  });
  const filled = uses.filter(({ supplied }) => supplied.keys.size > 0);
  const use =
    filled.find(({ isAlone }) => isAlone) ?? filled.at(0) ?? uses.find(({ supplied }) => supplied.gaps.length > 0);
  return use && membersOfUse({ name, dimension }, use, uses, (diagnostic) => scope.model.warnings.push(diagnostic));
}

/** `ordered by S` gives the members the order that they have in S. */
function compileOrdering(
  scope: Scope,
  declaration: Declaration,
  domain: Domain,
): (set: MemberSet, position: number) => MemberSet {
  const { keyword, value: syntax } = attributeOf(declaration, "by", "by reversed") ?? {};
  if (syntax === undefined) return (set) => set;
  const pattern = compileSet(scope, syntax, 1).run;
  const owner = scope.dependencies.current;
  const known = new Map<number, { readonly given: MemberSet; readonly sorted: MemberSet }>();
  return (given, position) => {
    const earlier = known.get(position);
    if (earlier?.given === given) return earlier.sorted;
    domain.bind(position);
    const order = pattern();
    const outsider = firstOutside(given, order);
    if (outsider)
      throw scope.error(
        syntax,
        `${domain.nameAt(position)} has the member ${tupleText(outsider)}, which is not in this set`,
      );
    const members = Array.from({ length: given.size }, (_, at) => given.at(at, 0));
    members.sort(order instanceof NumberRanges ? compareMembers : (a, b) => order.find([a], 0) - order.find([b], 0));
    const sorted = new ListSet(1);
    for (const member of keyword === "by" ? members : members.reverse()) sorted.add([member]);
    known.set(position, { given, sorted });
    owner.onChange(() => known.clear(), known);
    return sorted;
  };
}

export function declareSet(context: Context, declaration: Declaration): Step {
  const { scope, stack, slots } = context;
  const { name } = declaration;
  const declared = context.declared(name);
  const target = targetOf(declared);
  const { dimension } = target;
  const domain = new Domain(scope, declaration);
  const definition = attributeOf(declaration, ":=", "=", "default");
  const supersets = attributesOf(declaration, "within", "in").map(({ value }) => {
    const syntax = value as Syntax;
    return { syntax, set: compileSet(scope, syntax, dimension) };
  });
  scope.symbols.set(name, {
    kind: "set",
    name,
    span: declaration,
    domain,
    dimension,
    isCircular: attributeOf(declaration, "circular") !== undefined,
    valueAt: (position, use) => inOrder(table.valueAt(position, use), position),
  });
  const inOrder = compileOrdering(scope, declaration, domain);
  const defined = definition?.value && compileSet(scope, definition.value, dimension);

  const slot: DataSlot = {
    target,
    isComputed: declared.isComputed,
    isDefined: definition !== undefined,
    isRestricted: supersets.length > 0,
    hasDefault: definition?.keyword === "default",
    refresh: (entry) => table.refresh(entry),
  };
  slots.set(name, slot);
  const table: EntryTable<MemberSet> = new EntryTable<MemberSet>(scope, stack, domain, declaration, {
    supplied: () => slot.supplied,
    derive: (position) => {
      const members = defined?.run() ?? membersFromParameters(context, name, dimension);
      if (members) return members;
      throw table.fail(scope.error(declaration, `the set ${domain.nameAt(position)} has no data`));
    },
    fault: (members, position) => {
      for (const { syntax, set } of supersets) {
        const outsider = firstOutside(members, set.run());
        if (outsider === undefined) continue;
        return `${domain.nameAt(position)} has the member ${tupleText(outsider)}, which is not in ${scope.source.quote(syntax)}`;
      }
      return undefined;
    },
  });
  return () => table.validate();
}
