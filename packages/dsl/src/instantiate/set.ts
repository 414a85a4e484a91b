import { Domain } from "../compile/domain.js";
import type { Scope } from "../compile/scope.js";
import { type CompiledSet, compileSet } from "../compile/typed.js";
import { membersOfUse } from "../data/gaps.js";
import type { MemberSet } from "../sets/member-set.js";
import { firstOutside } from "../sets/operations.js";
import type { Attribute, Declaration, Syntax } from "../syntax/tree.js";
import { tupleText } from "../wording.js";
import { Attributes, type Context, type DataSlot, type Step } from "./context.js";
import { EntryTable } from "./entry-table.js";

const MAX_DIMENSION = 20;

function declaredDimension(scope: Scope, dimen: Attribute | undefined): number | undefined {
  const syntax = dimen?.value;
  if (syntax === undefined) return undefined;
  if (
    syntax.kind === "number" &&
    Number.isInteger(syntax.value) &&
    syntax.value >= 1 &&
    syntax.value <= MAX_DIMENSION
  ) {
    return syntax.value;
  }
  throw scope.error(syntax, `\`dimen\` takes a whole number from 1 to ${MAX_DIMENSION}`);
}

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

export function declareSet(context: Context, declaration: Declaration): Step {
  const { scope, stack, slots } = context;
  const { name } = declaration;
  const attributes = new Attributes(scope, declaration, [
    "dimen",
    "within",
    "in",
    ":=",
    "=",
    "default",
    "ordered",
    "circular",
  ]);
  const ordering = attributes.one("ordered", "circular");
  const domain = new Domain(scope, declaration);
  const definition = attributes.one(":=", "=", "default");

  let known = declaredDimension(scope, attributes.one("dimen"));
  const compile = (syntax: Syntax): CompiledSet => {
    const set = compileSet(scope, syntax, known);
    known = set.dimension;
    return set;
  };
  const supersets = attributes
    .all("within", "in")
    .map(({ value }) => ({ syntax: value as Syntax, set: compile(value as Syntax) }));
  // A set may be defined by its own earlier entries. Until its dimension is known, these count as plain.
  const symbol = {
    kind: "set" as const,
    name,
    span: declaration,
    domain,
    dimension: known ?? 1,
    isCircular: ordering?.keyword === "circular",
    valueAt: (position: number, use: Syntax): MemberSet => table.valueAt(position, use),
  };
  scope.symbols.set(name, symbol);
  const defined = definition?.value && compile(definition.value);
  const dimension = known ?? 1;
  if (ordering && dimension > 1) throw scope.error(ordering, `only a set of single members can be ${ordering.keyword}`);
  if (dimension !== symbol.dimension) {
    symbol.dimension = dimension;
    // Any use of the set in its own definition was compiled with the wrong dimension.
    if (definition?.value && domain.arity > 0) compile(definition.value);
  }

  const slot: DataSlot = {
    target: { kind: "set", name, arity: domain.arity, dimension, isSymbolic: true },
    isComputed: definition !== undefined && definition.keyword !== "default",
    isDefined: definition !== undefined,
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
