import { ListSet, type MemberSet, RangeSet, sizeMessage } from "../sets/member-set.js";
import { combineSets, stepsToCombine } from "../sets/operations.js";
import { componentsOf, isEmptySet, isPattern } from "../syntax/forms.js";
import type { Braces, SyntaxOf } from "../syntax/tree.js";
import { tupleText } from "../wording.js";
import { compileIterated, folding, Indexing, type TrackedSet } from "./indexing.js";
import type { Scope } from "./scope.js";
import { asTuple, type Compiled, type CompiledSet, compileNumber, compileSet, tupleBuilder } from "./typed.js";
import { compileValue } from "./values.js";

export function compileRange(scope: Scope, syntax: SyntaxOf<"range">): CompiledSet {
  const from = compileNumber(scope, syntax.from);
  const to = compileNumber(scope, syntax.to);
  const step = syntax.step ? compileNumber(scope, syntax.step) : (): number => 1;
  const run = (): RangeSet => {
    const range = new RangeSet(from(), to(), step());
    if (range.step === 0) throw scope.error(syntax.step ?? syntax, "the step of a range must not be zero");
    if (Number.isFinite(range.from + range.step)) return range;
    throw scope.error(syntax, "a range needs a finite start and step");
  };
  return { type: "set", dimension: 1, run };
}

export function compileSetOperation(scope: Scope, syntax: SyntaxOf<"setOperation">): CompiledSet {
  const { operator } = syntax;
  const isCross = operator === "cross";
  let left = compileSet(scope, syntax.left);
  const right = compileSet(scope, syntax.right, isCross ? undefined : left.dimension);
  if (!isCross && isEmptySet(syntax.left)) left = compileSet(scope, syntax.left, right.dimension);
  const dimension = isCross ? left.dimension + right.dimension : left.dimension;
  const run = (): MemberSet => {
    const first = left.run();
    const second = right.run();
    scope.effort.steps += stepsToCombine(operator, first, second);
    return combineSets(operator, first, second);
  };
  return { type: "set", dimension, run };
}

export function compileSetOf(scope: Scope, { indexing: braces, body }: SyntaxOf<"iterated">): CompiledSet {
  const [indexing, items] = compileIterated(scope, braces, () => asTuple(compileValue(scope, body)));
  const tuple = tupleBuilder(items);
  const add = (set: ListSet): ListSet => {
    set.add(tuple());
    return set;
  };
  const components = componentsOf(body);
  // A member that holds every index is new each time.
  const hasNoRepeats = indexing.dummies.every(({ index }) =>
    components.some((component) => component.kind === "reference" && component.binding === index),
  );
  const start = (): ListSet => {
    if (hasNoRepeats) indexing.checkListable(sizeMessage);
    return new ListSet(items.length);
  };
  return { type: "set", dimension: items.length, run: folding(indexing, start, add) };
}

/** `union {i in I} S[i]`, or the same with `inter`. */
export function compileIteratedSets(scope: Scope, syntax: SyntaxOf<"iterated">): CompiledSet {
  const operator = syntax.operator as "union" | "inter";
  const [indexing, { dimension, run: part }] = compileIterated(scope, syntax.indexing, () =>
    compileSet(scope, syntax.body),
  );
  const combine = (found: MemberSet | undefined): MemberSet => {
    const next = part();
    scope.effort.steps += found ? stepsToCombine(operator, found, next) : 0;
    return found ? combineSets(operator, found, next) : next;
  };
  const combined = folding<MemberSet | undefined>(indexing, () => undefined, combine);
  const run = (): MemberSet => {
    const set = combined();
    if (set || operator === "union") return set ?? new ListSet(dimension);
    throw scope.error(syntax.indexing, "`inter` over an empty set has no value");
  };
  return { type: "set", dimension, run };
}

/** Braces are an indexing if their first entry is a set or `i in S`, and otherwise list members. */
export function compileBraces(scope: Scope, syntax: Braces): CompiledSet {
  const indexed = (firstSet?: TrackedSet): CompiledSet => {
    const indexing = scope.nested(() => new Indexing(scope, syntax, firstSet));
    return { type: "set", dimension: indexing.dummies.length, run: () => indexing.members() };
  };
  const [first] = syntax.entries;
  if (first === undefined) return compileSet(scope, syntax, 1);
  if (isPattern(first)) return indexed();
  const { compiled, isInvariant } = scope.tracking(() => compileValue(scope, first));
  return compiled.type === "set" ? indexed({ compiled, isInvariant }) : compileLiteral(scope, syntax, compiled);
}

export function compileLiteral(scope: Scope, { entries }: Braces, first: Compiled): CompiledSet {
  const dimension = asTuple(first).length;
  const tuples = entries.map((entry, k) => tupleBuilder(asTuple(k === 0 ? first : compileValue(scope, entry))));
  const run = (): ListSet => {
    const set = new ListSet(dimension);
    for (const [k, build] of tuples.entries()) {
      const tuple = build();
      if (!set.add(tuple)) throw scope.error(entries[k], `${tupleText(tuple)} is listed twice in this set`);
    }
    return set;
  };
  return { type: "set", dimension, run };
}
