/** `let` and `fix`. */
import type { Declared } from "../syntax/bindings.js";
import type { StatementOf, Use } from "../syntax/tree.js";
import { NEEDS_SCRIPT } from "../wording.js";
import type { Checker } from "./checker.js";
import { declarationOf, NOUNS } from "./constructs.js";
import { nounWithoutData, takesData } from "./data.js";
import { checkIntervalPart, checkSubscripts } from "./references.js";
import { checkIndexing, checkSet } from "./sets.js";
import { checkMember, checkNumber } from "./values.js";

type Assignment = StatementOf<"let"> | StatementOf<"fix">;

/** The declaration to which a statement gives data, if it takes any. */
export function checkAssignable(checker: Checker, use: Use): Declared | undefined {
  const declared = declarationOf(use);
  if (declared === undefined || takesData(declared)) return declared;
  const what = nounWithoutData(declared) ?? "computed by its declaration (write `default` there in place of `:=`)";
  checker.report(use, `${use.name} is ${what}, so it cannot be given a value`);
  return undefined;
}

export function checkChange(checker: Checker, { kind, indexing, target, value }: Assignment): void {
  checkIndexing(checker, indexing);
  if (target.kind !== "reference") {
    checker.report(target, `\`${kind}\` needs a declared name here`);
    return;
  }
  if (declarationOf(target)?.kind === "interval") {
    if (checkIntervalPart(checker, target) && (value || target.subscripts.length > 0)) checkSubscripts(checker, target);
    if (value) checkNumber(checker, value);
    return;
  }
  if (target.suffix) {
    checker.report(target.suffix, `\`${kind}\` on \`.${target.suffix.name}\` ${NEEDS_SCRIPT}`);
    return;
  }
  const declared = checkAssignable(checker, target);
  if (declared === undefined) return;
  if (kind === "fix" && declared.kind !== "var") {
    checker.report(target, `only a variable can be fixed, but ${target.name} is ${NOUNS[declared.kind]}`);
  }
  // `fix x;` holds every entry.
  if (value || target.subscripts.length > 0) checkSubscripts(checker, target);
  if (value === undefined) return;
  if (declared.kind === "set") checkSet(checker, value, declared.dimension);
  else (declared.type === "member" ? checkMember : checkNumber)(checker, value);
}

export function checkAssignment(checker: Checker, statement: Assignment): void {
  if (checker.phase === "solved") checker.report(statement, `\`${statement.kind}\` after \`solve\` ${NEEDS_SCRIPT}`);
  else checker.inPhase("start", () => checkChange(checker, statement));
}
