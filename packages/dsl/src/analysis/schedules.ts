/** The arguments of the constructs on intervals. */
import type { Call, Syntax } from "../syntax/tree.js";
import { checkArgumentCount } from "./calls.js";
import type { Checker } from "./checker.js";
import { declarationOf, NOUNS } from "./constructs.js";
import { checkSubscripts } from "./references.js";
import { checkList } from "./sets.js";
import { checkTree } from "./trees.js";

function checkInterval(checker: Checker, syntax: Syntax): void {
  const kind = syntax.kind === "reference" ? syntax.binding?.kind : undefined;
  if (syntax.kind !== "reference" || syntax.suffix || kind === "index" || kind === "builtin") {
    checker.report(syntax, "expected one interval here");
    return;
  }
  const declared = declarationOf(syntax);
  if (declared?.kind === "interval") checkSubscripts(checker, syntax);
  else if (declared) checker.report(syntax, `expected an interval here, but ${syntax.name} is ${NOUNS[declared.kind]}`);
}

function checkUse(checker: Checker, syntax: Syntax): void {
  if (syntax.kind !== "tuple" || syntax.items.length !== 2) {
    checker.report(syntax, "expected an interval and its height here, as in (task[t], need[t])");
    return;
  }
  checkInterval(checker, syntax.items[0]);
  checkTree(checker, syntax.items[1]);
}

export function checkSchedule(checker: Checker, call: Call): void {
  if (!checkArgumentCount(checker, call, 1, Infinity)) return;
  const [first, ...others] = call.args;
  if (call.name === "no_overlap") checkList(checker, call.args, checkInterval);
  else if (call.name === "cumulative") {
    if (first.kind === "each" || first.kind === "tuple") checker.report(first, "cumulative takes the capacity first");
    else {
      checkTree(checker, first);
      checkList(checker, others, checkUse);
    }
  } else {
    checkInterval(checker, first);
    checkList(checker, others, checkInterval);
  }
}
