/** A name with its subscripts and its suffix. */
import { INTERVAL_PARTS } from "@sppa/core";
import type { Declared } from "../syntax/bindings.js";
import type { Call, Reference } from "../syntax/tree.js";
import { NEEDS_SCRIPT, plural } from "../wording.js";
import { type Checker, MEMBER, NUMBER, type Type, UNKNOWN } from "./checker.js";
import { declarationOf, isFunction, NOUNS } from "./constructs.js";
import { isAwaitedTerms } from "./signatures.js";
import { type Check, checkMember } from "./values.js";

export const MODEL_SUFFIXES = ["val", "lb", "ub", "dual", "status"] as const;
export type Suffix = (typeof MODEL_SUFFIXES)[number];

export function checkSubscripts(checker: Checker, use: Reference | Call, check: Check = checkMember): void {
  const arity = declarationOf(use)?.arity;
  const count = use.subscripts.length;
  if (arity !== undefined && count !== arity) {
    const takes = arity === 0 ? "no subscripts" : plural(arity, "subscript");
    checker.report(use, `${use.name} takes ${takes}, but has ${count === 0 ? "none" : count} here`);
  }
  for (const subscript of use.subscripts) check(checker, subscript);
}

/** `task[t].start` and its kin. Says whether the reference names one. */
export function checkIntervalPart(checker: Checker, use: Reference): boolean {
  if (INTERVAL_PARTS.some((part) => part === use.suffix?.name)) return true;
  checker.report(use.suffix ?? use, `${use.name} is an interval, so it needs .start, .end, .length or .present here`);
  return false;
}

function tooEarly(checker: Checker, use: Reference, kind: Declared["kind"]): Type {
  const { name, suffix } = use;
  const what = suffix ? `.${suffix.name} of ${name} is known only after \`solve\`` : `${name} is ${NOUNS[kind]}`;
  return checker.tooEarly(use, what);
}

/** Whether a reference to a variable, an interval, a constraint or an objective gives a number in this phase. */
export function checkSuffix(checker: Checker, use: Reference, declared: Declared): Type {
  const { kind, isComputed } = declared;
  const { phase, script } = checker;
  if (script && kind !== "interval" && (use.suffix || phase === "solved")) return script.checkSuffix(use, declared);
  if (kind === "interval") {
    if (!checkIntervalPart(checker, use)) return UNKNOWN;
    return phase === "solved" ? NUMBER : tooEarly(checker, use, kind);
  }
  const suffix = MODEL_SUFFIXES.find((name) => name === (use.suffix?.name ?? "val"));
  if (suffix === undefined) {
    const known = "a model's suffixes are .val, .lb, .ub, .dual and .status";
    return checker.report(use.suffix ?? use, `${known}; \`.${use.suffix?.name}\` ${NEEDS_SCRIPT}`);
  }
  if (phase === "start" && suffix === "val" && kind === "var") {
    return isComputed ? checker.report(use, `a defined variable in \`let\` or \`fix\` ${NEEDS_SCRIPT}`) : NUMBER;
  }
  return phase === "solved" || suffix === "lb" || suffix === "ub" ? NUMBER : tooEarly(checker, use, kind);
}

export function checkReferenceValue(checker: Checker, use: Reference): Type {
  const { name, suffix, binding } = use;
  if (isAwaitedTerms(use)) return checker.report(use, `${name} stands for terms with variables, and has no value here`);
  if (binding?.kind === "builtin") return NUMBER;
  if (binding?.kind === "index") {
    if (checker.variableParameters.has(binding)) return tooEarly(checker, use, "var");
    if (use.subscripts.length === 0 && !suffix) return MEMBER;
    return checker.report(use, `${name} is an index, and takes no subscript or suffix`);
  }
  const declared = declarationOf(use);
  if (declared === undefined) return UNKNOWN;
  if (isFunction(declared)) return checker.report(use, `${name} is a function, so it needs arguments in ( )`);
  let type: Type = { kind: declared.type, dimension: declared.dimension };
  if (declared.kind !== "set" && declared.kind !== "param") type = checkSuffix(checker, use, declared);
  else if (suffix) type = checker.report(suffix, `${name} is ${NOUNS[declared.kind]}, and has no \`.${suffix.name}\``);
  // A name that does not belong here is one error, with or without its subscripts.
  if (type !== UNKNOWN || use.subscripts.length > 0) checkSubscripts(checker, use);
  return type;
}

/** Whether `display` shows the entries of a declared name under their labels. Anything else it takes as a value. */
export function isShownByName({ phase }: Pick<Checker, "phase">, use: Reference): boolean {
  const declared = declarationOf(use);
  if (declared === undefined || isFunction(declared)) return false;
  if (declared.kind === "set" || declared.kind === "param") return use.suffix === undefined;
  if (declared.kind !== "interval") return true;
  return phase === "solved" && INTERVAL_PARTS.some((part) => part === (use.suffix?.name ?? part));
}
