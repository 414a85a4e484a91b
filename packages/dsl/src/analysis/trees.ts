/** Numbers and conditions in places that take variables. */
import { componentsOf, operandsOf } from "../syntax/forms.js";
import type { Reference, Syntax, SyntaxOf } from "../syntax/tree.js";
import { checkCall } from "./calls.js";
import type { Checker } from "./checker.js";
import { declarationOf, isCondition, SET_OPERATORS, type Tally, tallyOf } from "./constructs.js";
import { isConstant, isEachConstant } from "./degree.js";
import { checkIntervalPart, checkSubscripts } from "./references.js";
import { checkIndexing, checkList } from "./sets.js";
import { isAwaitedTerms } from "./signatures.js";
import { type Check, checkMember, checkNumber, checkOperands, checkTruth } from "./values.js";

export function checkTree(checker: Checker, syntax: Syntax): void {
  const { kind } = syntax;
  if (isConstant(checker, syntax)) checkNumber(checker, syntax);
  else if (kind === "reference") checkReference(checker, syntax);
  else if (kind === "negation" || kind === "sum" || kind === "arithmetic") {
    for (const operand of operandsOf(syntax)) if (operand) checkTree(checker, operand);
  } else checkOtherTree(checker, syntax);
}

function checkOtherTree(checker: Checker, syntax: Syntax): void {
  const tally = tallyOf(syntax);
  if (isCondition(syntax)) {
    checker.mismatch(syntax, "a number", "truth");
    checkCondition(checker, syntax);
  } else if (tally) checkTally(checker, tally);
  else if (syntax.kind === "call") checkCall(checker, syntax, "tree");
  else if (syntax.kind === "slopes") checkSlopes(checker, syntax, checkTree);
  else if (syntax.kind === "conditional") {
    checkCondition(checker, syntax.condition);
    checkTree(checker, syntax.consequence);
    if (syntax.otherwise) checkTree(checker, syntax.otherwise);
  } else if (syntax.kind === "iterated" && !SET_OPERATORS.has(syntax.operator)) {
    checkIndexing(checker, syntax.indexing);
    checkTree(checker, syntax.body);
  } else {
    // The rest take no variables, and checking them as data says where one is.
    checkNumber(checker, syntax);
  }
}

function checkSelector(checker: Checker, subscript: Syntax): void {
  (isConstant(checker, subscript) ? checkMember : checkTree)(checker, subscript);
}

function checkReference(checker: Checker, use: Reference): void {
  const declared = declarationOf(use);
  if (isAwaitedTerms(use)) {
    const { current } = checker;
    if (current?.kind === "constraint" || current?.kind === "objective") current.awaitsTerms = true;
    else checker.report(use, `${use.name} belongs in a constraint or an objective`);
  } else if (declared === undefined) {
    if (use.subscripts.length > 0) checkNumber(checker, use);
  } else if (isEachConstant(checker, use.subscripts)) {
    if (declared.kind !== "interval" || checkIntervalPart(checker, use)) checkSubscripts(checker, use);
  } else if (use.suffix || (declared.kind !== "var" && (declared.kind !== "param" || declared.type === "member"))) {
    checker.report(use, "only a numeric parameter or a variable can have a variable as its subscript");
  } else checkSubscripts(checker, use, checkSelector);
}

export function checkSlopes(checker: Checker, syntax: SyntaxOf<"slopes">, checkOperand: Check): void {
  const [operand, origin, extra] = componentsOf(syntax.argument);
  if (extra) checker.report(extra, "`<< >>` applies to x, or to (x, zero)");
  checkList(checker, [...syntax.breakpoints, ...syntax.slopes], checkNumber);
  checkOperand(checker, operand);
  if (origin) checkNumber(checker, origin);
}

function checkTally(checker: Checker, { operator, count, items }: Tally): void {
  if (count) checkTree(checker, count);
  checkList(checker, items, operator === "alldiff" ? checkTree : checkCondition);
}

export function checkCondition(checker: Checker, syntax: Syntax): void {
  const tally = tallyOf(syntax);
  if (isConstant(checker, syntax) || syntax.kind === "membership") checkTruth(checker, syntax);
  // Whether it is a binary variable, only building it tells.
  else if (!isCondition(syntax)) checkTree(checker, syntax);
  else if (tally) checkTally(checker, tally);
  else if (syntax.kind === "comparison") checkRelation(checker, syntax);
  else if (syntax.kind === "call") checkCall(checker, syntax, "condition");
  else {
    if (syntax.kind === "iterated") checkIndexing(checker, syntax.indexing);
    checkOperands(checker, syntax, checkCondition);
  }
}

/** A single or ranged relation. */
function checkRelation(checker: Checker, syntax: SyntaxOf<"comparison">): void {
  const { relations } = syntax;
  const isRange = relations.length === 2 && ["<", ">"].some((way) => relations.every((one) => one.startsWith(way)));
  if (relations.length > 1 && !isRange) {
    checker.report(syntax, "a range is written a <= x <= b or b >= x >= a; write other relations one at a time");
  }
  checkOperands(checker, syntax, checkTree);
}

function checkComplements(checker: Checker, syntax: SyntaxOf<"complements">): void {
  const sides = [syntax.left, syntax.right];
  const relations = sides.flatMap((side) => (side.kind === "comparison" ? side.relations : []));
  const count = relations.reduce((total, relation) => total + (relation === "=" ? 2 : 1), 0);
  if (count !== 2 || relations.some((relation) => !["<=", ">=", "="].includes(relation)))
    checker.report(syntax, "the two sides of `complements` need two of <= and >= between them, or one =");
  for (const side of sides) {
    if (side.kind === "comparison") checkRelation(checker, side);
    else checkTree(checker, side);
  }
}

export function checkConstraint(checker: Checker, body: Syntax): void {
  if (body.kind === "complements") {
    checkComplements(checker, body);
    return;
  }
  if (body.kind === "comparison") {
    checkRelation(checker, body);
    return;
  }
  if (["number", "sum", "arithmetic", "negation"].includes(body.kind)) {
    checker.report(body, "a constraint needs a relation: <=, >= or =");
  }
  checkCondition(checker, body);
}
