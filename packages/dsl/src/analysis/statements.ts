/** The second pass: where each statement may stand, and what its parts must be. */
import { OBJECTIVE_SUFFIXES, unreachable } from "@sppa/core";
import type { Declared } from "../syntax/bindings.js";
import { declaredName } from "../syntax/forms.js";
import type { Heading, Statement, StatementOf, Syntax } from "../syntax/tree.js";
import { NEEDS_SCRIPT, NESTED_DECLARATION } from "../wording.js";
import { checkAssignment } from "./assignments.js";
import { checkAttributes } from "./attributes.js";
import { checkFunction } from "./calls.js";
import type { Checker } from "./checker.js";
import { declarationOf } from "./constructs.js";
import type { OptionReader } from "./options.js";
import { checkSubscripts, checkSuffix, isShownByName } from "./references.js";
import { checkIndexing } from "./sets.js";
import { checkTableInput, checkTableOutput } from "./tables.js";
import { checkConstraint, checkTree } from "./trees.js";
import { checkMember, checkNumber, checkTruth, checkValue, expectMember } from "./values.js";

/** The statements that may stand in a `for`. */
const COMMANDS = ["check", "display", "printf", "let", "fix", "for", "broken"] as const;
export type Command = Extract<Statement, { kind: (typeof COMMANDS)[number] }>;

type Declaring = Exclude<Statement, Command | { kind: "solve" | "option" | "tableInput" | "tableOutput" }>;

function isCommand(statement: Statement): statement is Command {
  return COMMANDS.some((kind) => kind === statement.kind);
}

function checkDisplayItem(checker: Checker, item: Syntax): void {
  const declared = item.kind === "reference" ? declarationOf(item) : undefined;
  if (item.kind !== "reference" || declared === undefined || !isShownByName(checker, item)) {
    const isInDoubt = checker.maybeSolved && declared?.kind === "interval";
    if (!isInDoubt) checkValue(checker, item);
    return;
  }
  if (!["set", "param", "interval"].includes(declared.kind)) checkSuffix(checker, item, declared);
  if (item.subscripts.length > 0) checkSubscripts(checker, item);
}

function checkPrintf(checker: Checker, { items: [format, ...values], redirect }: StatementOf<"printf">): void {
  checkMember(checker, format);
  for (const value of values) {
    const type = checkValue(checker, value);
    if (type.kind !== "truth") expectMember(checker, value, type);
  }
  if (redirect) checkMember(checker, redirect.file);
}

function checkInner(checker: Checker, statement: Statement): void {
  if (isCommand(statement)) {
    checkCommand(checker, statement);
    return;
  }
  const isDeclaration = declaredName(statement) !== undefined;
  const what = statement.kind === "solve" ? "`solve`" : "this statement";
  checker.report(statement, isDeclaration ? NESTED_DECLARATION : `${what} inside \`for\` ${NEEDS_SCRIPT}`);
  checker.maybeSolved ||= statement.kind === "solve";
}

function checkCommand(checker: Checker, statement: Command): void {
  if (statement.kind === "broken") {
    checker.maybeSolved ||= statement.maySolve;
    return;
  }
  if (statement.kind === "let" || statement.kind === "fix") {
    checkAssignment(checker, statement);
    return;
  }
  checkIndexing(checker, statement.indexing);
  if (statement.kind === "check") checkTruth(checker, statement.condition);
  else if (statement.kind === "printf") checkPrintf(checker, statement);
  else if (statement.kind === "display") for (const item of statement.items) checkDisplayItem(checker, item);
  else if (statement.kind === "for") for (const inner of statement.body) checkInner(checker, inner);
  else unreachable(statement);
}

function checkDeclaration(checker: Checker, statement: Declaring, declared: Declared): void {
  if (statement.kind === "function") {
    checkFunction(checker, statement, declared);
    return;
  }
  declared.arity = checkIndexing(checker, statement.indexing);
  if (statement.kind === "constraint" || statement.kind === "objective") {
    declared.type = "number";
    (statement.kind === "constraint" ? checkConstraint : checkTree)(checker, statement.body);
  } else checkAttributes(checker, statement, declared);
  checkSuffixPhrases(checker, statement, statement.kind === "objective");
}

function checkSuffixPhrases(checker: Checker, { suffixes = [] }: Heading, isObjective: boolean): void {
  for (const phrase of suffixes) {
    checkNumber(checker, phrase.value);
    if (isObjective && Object.values<string>(OBJECTIVE_SUFFIXES).includes(phrase.name)) continue;
    if (checker.script) checker.script.checkSuffixPhrase(phrase);
    else checker.report(phrase, `the suffix ${phrase.name} ${NEEDS_SCRIPT}`);
  }
}

export function checkStatement(checker: Checker, statement: Statement, options: OptionReader): void {
  const isAfterSolve = checker.phase === "solved";
  const { kind } = statement;
  if (isCommand(statement)) checkCommand(checker, statement);
  else if (statement.kind === "option") options.read(checker, statement);
  else if (statement.kind === "tableInput") checkTableInput(checker, statement);
  else if (statement.kind === "tableOutput") checkTableOutput(checker, statement);
  else if (statement.kind === "solve") {
    if (isAfterSolve) checker.report(statement, `a second \`solve\` ${NEEDS_SCRIPT}`);
    checker.phase = "solved";
  } else {
    const declared = checker.current as Declared;
    declared.isAfterSolve = isAfterSolve;
    const isComponent = kind === "var" || kind === "interval" || kind === "constraint" || kind === "objective";
    if (isComponent && isAfterSolve)
      checker.report(statement, `declaring ${statement.name} after \`solve\` ${NEEDS_SCRIPT}`);
    checker.inPhase(isComponent ? "model" : checker.phase, () => checkDeclaration(checker, statement, declared));
  }
}
