/** The arguments of the constructs on intervals. */
import { plainName } from "../syntax/forms.js";
import type { Call, Syntax } from "../syntax/tree.js";
import { checkArgumentCount } from "./calls.js";
import type { Checker } from "./checker.js";
import { declarationOf, NOUNS } from "./constructs.js";
import { checkSubscripts } from "./references.js";
import { checkList } from "./sets.js";
import { checkTree } from "./trees.js";
import { type Check, checkMember } from "./values.js";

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

/** Checks an interval with something beside it, which `what` describes. */
function pairCheck(what: string, checkSecond: Check): Check {
  return (checker, syntax) => {
    if (syntax.kind !== "tuple" || syntax.items.length !== 2) {
      checker.report(syntax, `expected an interval and ${what}`);
      return;
    }
    checkInterval(checker, syntax.items[0]);
    checkSecond(checker, syntax.items[1]);
  };
}

/** Whether the call of `no_overlap` gives its intervals kinds, or ends with a parameter. */
export function hasChangeovers({ args }: Call): boolean {
  const last = args[args.length - 1];
  const isPair = (item: Syntax): boolean => (item.kind === "each" ? item.body : item).kind === "tuple";
  return args.some(isPair) || (args.length > 1 && plainName(last)?.binding?.kind === "param");
}

function checkChangeovers(checker: Checker, { args }: Call): void {
  const last = args[args.length - 1];
  const table = plainName(last);
  const declared = table && declarationOf(table);
  checkList(
    checker,
    table ? args.slice(0, -1) : [],
    pairCheck("its kind here, as in (task[t], colour[t])", checkMember),
  );
  if (table && !declared && table.binding?.kind !== "index") return;
  const isTable = declared?.kind === "param" && (declared.arity ?? 2) === 2 && declared.type !== "member";
  if (!isTable)
    checker.report(
      last,
      "with kinds, no_overlap takes last the changeover times: the bare name of a numeric parameter of two subscripts",
    );
}

export function checkSchedule(checker: Checker, call: Call): void {
  if (!checkArgumentCount(checker, call, 1, Infinity)) return;
  const [first, ...others] = call.args;
  if (call.name === "no_overlap" && hasChangeovers(call)) checkChangeovers(checker, call);
  else if (call.name === "no_overlap") checkList(checker, call.args, checkInterval);
  else if (call.name === "cumulative") {
    if (first.kind === "each" || first.kind === "tuple") checker.report(first, "cumulative takes the capacity first");
    else {
      checkTree(checker, first);
      checkList(checker, others, pairCheck("its height here, as in (task[t], need[t])", checkTree));
    }
  } else {
    checkInterval(checker, first);
    checkList(checker, others, checkInterval);
  }
}
