import { formatLiteral, type Member, ModelError } from "@sppa/core";
import { RESTRICTIONS } from "../analysis/attributes.js";
import { targetOf } from "../analysis/data.js";
import { Domain } from "../compile/domain.js";
import type { Scope } from "../compile/scope.js";
import { RELATIONS } from "../compile/truths.js";
import { compileMember, compileNumber, compileSet } from "../compile/typed.js";
import { readTuple } from "../sets/member-set.js";
import { attributeOf, attributesOf } from "../syntax/forms.js";
import type { Attribute, Declaration, Relation, Syntax } from "../syntax/tree.js";
import type { Context, DataSlot, Step } from "./context.js";
import { EntryTable } from "./entry-table.js";

/** Says what a value must be, if it is not. */
type Restriction = (value: Member) => string | undefined;

function compileRestriction(
  scope: Scope,
  attribute: Attribute,
  compile: (syntax: Syntax) => () => Member,
): Restriction {
  const { keyword, value: syntax } = attribute;
  if (keyword === "integer") return (value) => (Number.isInteger(value) ? undefined : "a whole number");
  if (syntax === undefined) return (value) => (value === 0 || value === 1 ? undefined : "0 or 1");
  if (keyword === "in" || keyword === "within") {
    const set = compileSet(scope, syntax, 1).run;
    return (value) => (set().find([value], 0) >= 0 ? undefined : `in ${scope.source.quote(syntax)}`);
  }
  const holds = RELATIONS[keyword as Relation];
  const limit = compile(syntax);
  return (value) => {
    const bound = limit();
    return holds(value, bound) ? undefined : `${keyword} ${formatLiteral(bound)}`;
  };
}

export function declareParam({ scope, stack, slots, declared }: Context, declaration: Declaration): Step {
  const { name } = declaration;
  const target = targetOf(declared(name));
  const domain = new Domain(scope, declaration);
  const { isSymbolic } = target;
  const compile = (syntax: Syntax): (() => Member) => (isSymbolic ? compileMember : compileNumber)(scope, syntax);
  scope.symbols.set(name, {
    kind: "param",
    name,
    span: declaration,
    domain,
    isSymbolic,
    valueAt: (position, use) => table.valueAt(position, use),
  });
  // `= e` is a check in MathProg, and gives the value where nothing else does.
  const definition = attributeOf(declaration, ":=", "default") ?? attributeOf(declaration, "=");
  const attributes = attributesOf(declaration, ...RESTRICTIONS);
  const restrictions = attributes.map((attribute) => compileRestriction(scope, attribute, compile));
  // A value that `=` has given is not held to it, since a random one would be drawn again.
  const restrictionsOfDerived = restrictions.filter((_, at) => attributes[at] !== definition);
  const defined = definition?.value && compile(definition.value);

  const slot: DataSlot = {
    target,
    isComputed: declared(name).isComputed,
    isDefined: definition !== undefined,
    isRestricted: restrictions.length > 0,
    hasDefault: definition?.keyword === "default",
    refresh: (entry) => table.refresh(entry),
  };
  slots.set(name, slot);
  const table: EntryTable<Member> = new EntryTable<Member>(scope, stack, domain, declaration, {
    supplied: () => slot.supplied,
    derive: (position, use) => {
      const value = slot.supplied?.fallback ?? defined?.();
      if (value !== undefined) return value;
      const message = `${domain.nameAt(position)} has no value: the data leaves it out, and ${name} has no default`;
      const atGap = slot.supplied?.diagnosticAtGap(readTuple(domain.members(), position), message);
      throw table.fail(atGap ? new ModelError([atGap]) : scope.error(use, message));
    },
    fault: (value, position, isDerived) => {
      for (const restriction of isDerived && slot.supplied?.fallback === undefined
        ? restrictionsOfDerived
        : restrictions) {
        const wanted = restriction(value);
        if (wanted !== undefined) return `${domain.nameAt(position)} is ${formatLiteral(value)}, but must be ${wanted}`;
      }
      return undefined;
    },
  });
  return () => table.validate();
}
