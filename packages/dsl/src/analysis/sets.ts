/** The dimensions of sets and indexings. Each is `undefined` where an error leaves it in doubt. */
import { MAX_COMPONENTS } from "../limits.js";
import type { Span } from "../source.js";
import { componentsOf, isEmptySet, isPattern, plainName } from "../syntax/forms.js";
import type { Braces, Syntax, SyntaxOf } from "../syntax/tree.js";
import { plural, withCommas } from "../wording.js";
import { type Checker, TRUTH, type Type } from "./checker.js";
import { declarationOf, newIndexOf } from "./constructs.js";
import { type Check, checkMember, checkNumberRange, checkTruth, checkValue, expectTuple } from "./values.js";

type Dimension = number | undefined;

function added(first: Dimension, second: Dimension): Dimension {
  return first === undefined || second === undefined ? undefined : first + second;
}

export function limited(checker: Checker, span: Span, dimension: Dimension): Dimension {
  if (dimension === undefined || dimension <= MAX_COMPONENTS) return dimension;
  checker.report(span, `the tuples here have ${withCommas(dimension)} components; the limit is ${MAX_COMPONENTS}`);
  return undefined;
}

/** With a `needed` dimension, the set's tuples must have that length; `{}` has any. */
export function checkSet(checker: Checker, syntax: Syntax, needed?: number): Dimension {
  if (needed !== undefined && isEmptySet(syntax)) return needed;
  const { kind, dimension } = (syntax.kind === "bounds" ? checkNumberRange : checkValue)(checker, syntax);
  if (kind !== "set") {
    if (kind) checker.mismatch(syntax, "a set", kind);
    return undefined;
  }
  if (needed === undefined || dimension === undefined || dimension === needed) return dimension;
  const found = plural(dimension, "component");
  const verb = needed === 1 ? "is" : "are";
  checker.report(syntax, `the members of this set have ${found}, but ${needed} ${verb} needed here`);
  return undefined;
}

export function checkSetOperation(checker: Checker, syntax: SyntaxOf<"setOperation">): Type {
  const { operator, left, right } = syntax;
  const first = checkSet(checker, left);
  if (operator === "cross") {
    return { kind: "set", dimension: limited(checker, syntax, added(first, checkSet(checker, right))) };
  }
  if (isEmptySet(left)) return { kind: "set", dimension: checkSet(checker, right) };
  return { kind: "set", dimension: checkSet(checker, right, first) === first ? first : undefined };
}

/** Gives the number of indices that `i in S` or `(i, 'a') in S` introduces. */
function checkPattern(checker: Checker, { left, right }: SyntaxOf<"membership">): Dimension {
  const items = componentsOf(left);
  const isWellFormed = left.kind === "tuple" || plainName(left) !== undefined;
  if (right.kind === "bounds") return checkValue(checker, right).dimension;
  const dimension = checkSet(checker, right, isWellFormed ? items.length : undefined);
  if (!isWellFormed) return undefined;
  const fixed = items.filter((item) => !newIndexOf(item));
  for (const item of fixed) checkMember(checker, item);
  // A name that only a broken statement seems to declare may be meant as a new index.
  const isGuess = (item: Syntax): boolean =>
    item.kind === "reference" && item.binding?.kind !== "index" && !declarationOf(item);
  const isPlainlyMeant = dimension !== undefined || (right.kind === "reference" && !declarationOf(right));
  return isPlainlyMeant && !fixed.some(isGuess) ? items.length - fixed.length : undefined;
}

/** Members that are written out, the first of which has the type `first`. */
function checkMembers(checker: Checker, entries: readonly Syntax[], first: Type): Dimension {
  const dimension = expectTuple(checker, entries[0], first);
  let isUniform = true;
  for (const entry of entries.slice(1)) {
    const length = expectTuple(checker, entry, isPattern(entry) ? TRUTH : checkValue(checker, entry));
    if (length === dimension || dimension === undefined) continue;
    isUniform = false;
    if (length === undefined) continue;
    checker.report(entry, `this member has ${plural(length, "component")}, but the first has ${dimension}`);
  }
  return isUniform ? dimension : undefined;
}

/**
 * Gives the number of indices. `first` is the type of the first entry, if the caller has checked it already.
 * As in MathProg, an entry that is no set starts a list of members: `{I, 1, 2}` is `{I, {1, 2}}`.
 */
export function checkIndexing(checker: Checker, syntax: Braces | undefined, first?: Type): Dimension {
  if (syntax === undefined) return 0;
  const { entries, condition } = syntax;
  if (entries.length === 0 && condition === undefined) {
    checker.report(syntax, "an indexing needs a set, as in {i in I}");
    return undefined;
  }
  let count: Dimension = 0;
  for (const [k, entry] of entries.entries()) {
    if (isPattern(entry)) {
      count = added(count, checkPattern(checker, entry));
      continue;
    }
    const type = k === 0 && first ? first : checkValue(checker, entry);
    const startsList = type.kind !== "set" && type.kind !== undefined;
    count = added(count, startsList ? checkMembers(checker, entries.slice(k), type) : type.dimension);
    if (startsList) break;
  }
  if (condition) checkTruth(checker, condition);
  return limited(checker, syntax, count);
}

/** Braces are an indexing if their first entry is a set or `i in S`, and otherwise list members. */
export function checkBraces(checker: Checker, syntax: Braces): Type {
  const { entries, condition } = syntax;
  if (entries.length === 0 && condition) return checker.report(syntax, "this `if` has no `then`");
  if (entries.length === 0) return { kind: "set", dimension: 1 };
  const first = isPattern(entries[0]) ? undefined : checkValue(checker, entries[0]);
  if (first?.kind === undefined || first.kind === "set") {
    return { kind: "set", dimension: checkIndexing(checker, syntax, first) };
  }
  if (condition) checker.report(condition, "a list of members takes no condition; write {i in {...}: condition}");
  return { kind: "set", dimension: checkMembers(checker, entries, first) };
}

/** A list whose items may each have an indexing. */
export function checkList(checker: Checker, items: readonly Syntax[], check: Check): void {
  for (const item of items) {
    if (item.kind === "each") checkIndexing(checker, item.indexing);
    check(checker, item.kind === "each" ? item.body : item);
  }
}
