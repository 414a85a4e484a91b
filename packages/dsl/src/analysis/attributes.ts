/** The attributes of each kind of declaration, and what they tell of the name. */
import { AXES, didYouMean, FORMULATIONS, REPEATS } from "@sppa/core";
import { MAX_DECLARED_DIMENSION } from "../limits.js";
import type { Declared } from "../syntax/bindings.js";
import { attributesOf, endsOf, wordOf } from "../syntax/forms.js";
import type { Attribute, Declaration, Placement, Syntax } from "../syntax/tree.js";
import type { Checker } from "./checker.js";
import { declarationOf, NOUNS } from "./constructs.js";
import { isConstant } from "./degree.js";
import { checkSubscripts } from "./references.js";
import { checkIndexing, checkSet } from "./sets.js";
import { checkTree } from "./trees.js";
import { checkMember, checkNumber } from "./values.js";

/** The attributes of a piecewise function that take one of a few words. */
export const PIECEWISE_CHOICES = {
  triangulation: ["delaunay", "j1", "ordered_j1", "k1"],
  formulation: FORMULATIONS,
  axes: AXES,
  repeats: REPEATS,
} as const;

const PARAM_TYPES = ["integer", "binary", "logical", "symbolic"];
/** The attributes that each value of a parameter must meet. */
export const RESTRICTIONS = ["<", "<=", "=", ">=", ">", "!=", "in", "within", "integer", "binary", "logical"];

/** The attribute with one of these keywords, which exclude each other. */
function only(checker: Checker, statement: Declaration, ...keywords: string[]): Attribute | undefined {
  const [first, second] = attributesOf(statement, ...keywords);
  if (second === undefined) return first;
  const clash =
    first.keyword === second.keyword
      ? `\`${first.keyword}\` twice`
      : `both \`${first.keyword}\` and \`${second.keyword}\``;
  checker.report(second, `${statement.name} cannot have ${clash}`);
  return first;
}

function checkDimen(checker: Checker, syntax: Syntax): number | undefined {
  const value = syntax.kind === "number" ? syntax.value : 0;
  if (Number.isInteger(value) && value >= 1 && value <= MAX_DECLARED_DIMENSION) return value;
  checker.report(syntax, `\`dimen\` takes a whole number from 1 to ${MAX_DECLARED_DIMENSION}`);
  return undefined;
}

function checkSetAttributes(checker: Checker, statement: Declaration, declared: Declared): void {
  const ordering = only(checker, statement, "ordered", "circular");
  const definition = only(checker, statement, ":=", "=", "default");
  const dimen = only(checker, statement, "dimen")?.value;
  declared.type = "set";
  declared.isComputed = definition !== undefined && definition.keyword !== "default";
  let known = dimen && checkDimen(checker, dimen);
  let isInDoubt = dimen !== undefined && known === undefined;
  const check = (syntax: Syntax | undefined): void => {
    if (syntax === undefined) return;
    const dimension = checkSet(checker, syntax, known);
    isInDoubt ||= dimension === undefined;
    known = dimension;
  };
  const settle = (): void => {
    declared.dimension = isInDoubt ? undefined : (known ?? 1);
  };
  for (const { value } of attributesOf(statement, "within", "in")) check(value);
  // A set may be defined by its own earlier entries. Until its dimension is known, these count as plain.
  settle();
  const assumed = declared.dimension;
  check(definition?.value);
  settle();
  const order = only(checker, statement, "by", "by reversed");
  if (order?.value) checkSet(checker, order.value, 1);
  if (order && !ordering) checker.report(order, "`by` follows `ordered` or `circular`");
  if (isInDoubt) return;
  if (declared.dimension !== assumed && declared.arity !== 0) check(definition?.value);
  if (ordering && (known ?? 1) > 1) {
    checker.report(ordering, `only a set of single members can be ${ordering.keyword}`);
  }
}

function checkParamAttributes(checker: Checker, statement: Declaration, declared: Declared): void {
  const isSymbolic = only(checker, statement, ...PARAM_TYPES)?.keyword === "symbolic";
  declared.type = isSymbolic ? "member" : "number";
  declared.isComputed = only(checker, statement, ":=", "default")?.keyword === ":=";
  for (const { keyword, value } of attributesOf(statement, ...RESTRICTIONS, ":=", "default")) {
    if (value && (keyword === "in" || keyword === "within")) checkSet(checker, value, 1);
    else if (value) (isSymbolic ? checkMember : checkNumber)(checker, value);
  }
}

const VAR_KEYWORDS = ["integer", "binary", "logical", ">=", "<=", "=", "in", ":=", "default"];

function checkVarAttributes(checker: Checker, statement: Declaration, declared: Declared): void {
  const attributes = attributesOf(statement, ...VAR_KEYWORDS);
  const definition = only(checker, statement, "=");
  declared.type = "number";
  if (definition?.value && !isConstant(checker, definition.value)) {
    declared.isComputed = true;
    for (const other of attributes.filter(({ keyword }) => keyword !== "=")) {
      const fault = `${statement.name} is defined by an expression, so it takes no \`${other.keyword}\``;
      checker.report(other, `${fault}; use a constraint`);
    }
    for (const { keyword, target } of statement.placements)
      checker.report(target, `${statement.name} is defined by an expression, so it takes no \`${keyword}\``);
    checkTree(checker, definition.value);
    return;
  }
  if (attributes.length > 1) {
    only(checker, statement, ">=");
    only(checker, statement, "<=");
    only(checker, statement, ":=", "default");
  }
  for (const { keyword, value } of attributes) {
    if (value === undefined) continue;
    if (keyword === "in") checkSet(checker, value, 1);
    else checkNumber(checker, value);
  }
  for (const placement of statement.placements) checkPlacement(checker, placement);
}

function checkPlacement(checker: Checker, { keyword, indexing, target, amount }: Placement): void {
  checkIndexing(checker, indexing);
  if (amount) checkNumber(checker, amount);
  else if (keyword === "coeff" || keyword === "obj")
    checker.report(target, `\`${keyword}\` needs a coefficient after ${target.name}`);
  const declared = declarationOf(target);
  if (declared === undefined) return;
  const kind = keyword === "obj" ? "objective" : "constraint";
  if (declared.kind !== kind)
    checker.report(target, `expected ${NOUNS[kind]}, but ${target.name} is ${NOUNS[declared.kind]}`);
  else if (declared.awaitsTerms || declared.hasErrors) checkSubscripts(checker, target);
  else checker.report(target, `${target.name} has no \`to_come\`, \`net_in\` or \`net_out\` for this term to go in`);
}

/** Each takes `lo..hi` or `[lo, hi]`, and `length` also one number. */
function checkIntervalAttributes(checker: Checker, statement: Declaration): void {
  for (const keyword of ["in", "length"]) {
    const syntax = only(checker, statement, keyword)?.value;
    if (syntax === undefined) continue;
    const ends = endsOf(syntax);
    if ((syntax.kind === "range" && syntax.step) || (ends.length === 1 && keyword === "in")) {
      checker.report(syntax, "expected a range without a step here, such as 0..100");
    } else for (const end of ends) checkNumber(checker, end);
  }
}

function checkPiecewiseAttributes(checker: Checker, statement: Declaration, declared: Declared): void {
  declared.type = "number";
  const points = only(checker, statement, ":=", "=")?.value;
  const dimension = points && checkSet(checker, points);
  if (points === undefined) {
    checker.report(statement, `${statement.name} needs its points and values, as in := {(0, 0), (10, 5)}`);
  } else if (dimension !== undefined && dimension < 2) {
    checker.report(points, "each member must be a point and then its value, as in (10, 5)");
  } else if (dimension !== undefined) declared.argumentCount = dimension - 1;
  for (const [keyword, words] of Object.entries<readonly string[]>(PIECEWISE_CHOICES)) {
    const value = only(checker, statement, keyword)?.value;
    if (value === undefined || words.includes(wordOf(value))) continue;
    const subject = keyword.endsWith("s") ? keyword : `a ${keyword}`;
    checker.report(value, `${subject} is one of ${words.join(", ")}${didYouMean(wordOf(value), words)}`);
  }
}

interface Rules {
  readonly keywords: readonly string[];
  check(checker: Checker, statement: Declaration, declared: Declared): void;
}

const RULES: Readonly<Record<Declaration["kind"], Rules>> = {
  set: {
    keywords: ["dimen", "within", "in", ":=", "=", "default", "ordered", "circular", "by", "by reversed"],
    check: checkSetAttributes,
  },
  param: { keywords: [...PARAM_TYPES, ...RESTRICTIONS, ":=", "default"], check: checkParamAttributes },
  var: { keywords: VAR_KEYWORDS, check: checkVarAttributes },
  interval: { keywords: ["in", "length", "optional"], check: checkIntervalAttributes },
  piecewise: { keywords: [":=", "=", ...Object.keys(PIECEWISE_CHOICES)], check: checkPiecewiseAttributes },
};

export function checkAttributes(checker: Checker, statement: Declaration, declared: Declared): void {
  const { kind } = statement;
  const { keywords, check } = RULES[kind];
  for (const attribute of statement.attributes) {
    const { keyword } = attribute;
    if (keywords.includes(keyword)) continue;
    const isStrictBound = kind === "var" && (keyword === "<" || keyword === ">");
    if (isStrictBound) checker.report(attribute, `a variable's bound cannot be strict; write ${keyword}=`);
    else checker.report(attribute, `\`${keyword}\` does not apply to a \`${kind}\``);
  }
  check(checker, statement, declared);
}
