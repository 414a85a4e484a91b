/** `table` statements. */
import { plainName } from "../syntax/forms.js";
import type { StatementOf, Syntax, Use } from "../syntax/tree.js";
import { plural } from "../wording.js";
import { checkAssignable } from "./assignments.js";
import type { Checker } from "./checker.js";
import { NOUNS } from "./constructs.js";
import { checkIndexing } from "./sets.js";
import { checkMember } from "./values.js";

const WORKBOOK_DRIVER = /^(xlsx|amplxl|excel)$/i;

/** What is wrong with the driver `name`. One that is computed is known only when the statement runs. */
export function driverFault(name: string, driver: readonly Syntax[], isOutput: boolean): string | undefined {
  if (isOutput && isWorkbookDriver(name))
    return [2, 3].includes(driver.length)
      ? undefined
      : `the "${name}" driver takes the name of the file, and perhaps that of a sheet`;
  if (name !== "CSV") return `the table driver ${name} is not supported; save the table as CSV, and use "CSV"`;
  return driver.length === 2 ? undefined : 'the "CSV" driver takes one argument, the name of the file';
}

export function isWorkbookDriver(name: string): boolean {
  return WORKBOOK_DRIVER.test(name);
}

/** Whether an output table asks for a driver that sppa lacks. It is left out, since the answer does not depend on it. */
export function isSkipped({ driver: [first] }: StatementOf<"tableOutput">): boolean {
  return first.kind === "string" && first.value !== "CSV" && !isWorkbookDriver(first.value);
}

function checkDriver(checker: Checker, driver: readonly Syntax[], isOutput = false, mayBeSkipped = false): void {
  for (const argument of driver) checkMember(checker, argument);
  const [first] = driver;
  const fault = first.kind === "string" && driverFault(first.value, driver, isOutput);
  if (fault && mayBeSkipped)
    checker.warnings.push(checker.source.diagnostic(first, `this table is not written: ${fault}`));
  else if (fault) checker.report(first, fault);
}

function checkFilled(checker: Checker, use: Use, kind: "set" | "param", keyCount: number): void {
  const { name } = use;
  const declared = checkAssignable(checker, use);
  if (declared === undefined) return;
  const needed = (kind === "set" ? declared.dimension : declared.arity) ?? keyCount;
  if (declared.kind !== kind) checker.report(use, `expected ${NOUNS[kind]}, but ${name} is ${NOUNS[declared.kind]}`);
  else if (checker.phase === "solved" && !declared.isAfterSolve && !checker.script) {
    checker.report(use, `a table after \`solve\` cannot change the model; declare ${name} after \`solve\` too`);
  } else if (kind === "set" && declared.arity) checker.report(use, `${name} has subscripts, so a table cannot list it`);
  else if (needed !== keyCount) {
    checker.report(use, `${name} needs ${plural(needed, "column")} in [ ], but this table has ${keyCount}`);
  }
}

export function checkTableInput(checker: Checker, statement: StatementOf<"tableInput">): void {
  const { indexing, set, keys } = statement;
  if (indexing) checker.report(indexing, "an input table takes no indexing");
  checkDriver(checker, statement.driver);
  if (set) checkFilled(checker, set, "set", keys.length);
  for (const { value } of statement.fields) {
    const use = plainName(value);
    if (use) checkFilled(checker, use, "param", keys.length);
    else checker.report(value, "expected the name of a parameter here");
  }
}

export function checkTableOutput(checker: Checker, statement: StatementOf<"tableOutput">): void {
  const { indexing, driver, fields } = statement;
  checkIndexing(checker, indexing);
  checkDriver(checker, driver, true, isSkipped(statement));
  for (const { value, column } of fields) {
    if (!column && value.kind !== "reference")
      checker.report(value, "this needs the name of its column, as in `~ COST`");
    checkMember(checker, value);
  }
}
