/** Calls of built-in and declared functions. */
import { didYouMean } from "@sppa/core";
import { MAX_CALLS } from "../limits.js";
import { NUMERIC_FUNCTIONS } from "../numeric-functions.js";
import type { Declared, Index } from "../syntax/bindings.js";
import type { Call, StatementOf, Syntax } from "../syntax/tree.js";
import { plural, withCommas } from "../wording.js";
import { type Checker, type Definition, NUMBER, TRUTH, type Type, UNKNOWN } from "./checker.js";
import { declarationOf, isCondition, isFunction, NOUNS } from "./constructs.js";
import { isConstant } from "./degree.js";
import { checkSubscripts } from "./references.js";
import { checkSchedule } from "./schedules.js";
import { checkSet } from "./sets.js";
import { DATA_FUNCTIONS, type DataFunctionName, isSchedule, type Signature, TALLY_NAMES } from "./signatures.js";
import { checkCondition, checkTree } from "./trees.js";
import { checkMember, checkNumber, checkValue } from "./values.js";

/** What a call stands for: a value, or with variables a number or a condition. */
type Role = "value" | "tree" | "condition";

/** Says whether the number of arguments is right. */
export function checkArgumentCount(checker: Checker, call: Call, least: number, most = least): boolean {
  const { name, args } = call;
  if (args.length >= least && args.length <= most) return true;
  const range =
    most === Infinity
      ? `at least ${plural(least, "argument")}`
      : `${least < most ? `${least} or ` : ""}${plural(most, "argument")}`;
  checker.report(call, `${name} takes ${range}, but has ${args.length} here`);
  return false;
}

function checkDataFunction(checker: Checker, call: Call, signature: Signature): Type {
  const { parameters, least = parameters.length, repeatsLast, result } = signature;
  const { name, args } = call;
  if (!checkArgumentCount(checker, call, least, repeatsLast ? Infinity : parameters.length)) return UNKNOWN;
  const before = checker.problems.count;
  for (const [k, arg] of args.entries()) {
    const parameter = parameters[k];
    if (parameter === "set" || parameter === "order") checkSet(checker, arg, parameter === "order" ? 1 : undefined);
    else (parameter === "number" ? checkNumber : checkMember)(checker, arg);
  }
  if (parameters.indexOf("order") >= args.length && checker.problems.count === before && lacksOrder(args[0])) {
    checker.report(args[0], `this is not an index over a set of single members, so name the set: ${name}(..., SET)`);
  }
  return { kind: result };
}

function lacksOrder(member: Syntax): boolean {
  if (member.kind !== "reference") return true;
  const { binding } = member;
  if (binding?.kind === "index") return !binding.hasOrder;
  return binding?.kind === "builtin" || declarationOf(member) !== undefined;
}

function checkBuiltIn(checker: Checker, call: Call, role: Role): Type {
  const { name } = call;
  if (TALLY_NAMES.has(name)) {
    // With an argument it would be a tally.
    checkArgumentCount(checker, call, 1, Infinity);
    return UNKNOWN;
  }
  if (isSchedule(call)) {
    checkSchedule(checker, call);
    const isKnown = role === "condition" || checker.phase === "solved";
    return isKnown ? TRUTH : checker.tooEarly(call, `${name} is a condition on intervals`);
  }
  const numeric = NUMERIC_FUNCTIONS.get(name);
  if (numeric === undefined) return checkDataFunction(checker, call, DATA_FUNCTIONS[name as DataFunctionName]);
  checkArgumentCount(checker, call, ...numeric.arity);
  return checkNumericArguments(checker, call, role);
}

function checkNumericArguments(checker: Checker, { args }: Call, role: Role): Type {
  for (const arg of args) (role === "value" ? checkNumber : checkTree)(checker, arg);
  return NUMBER;
}

function checkInRole(checker: Checker, body: Syntax, role: Role): Type {
  if (role === "value") return checkValue(checker, body);
  (role === "tree" ? checkTree : checkCondition)(checker, body);
  return role === "tree" ? NUMBER : TRUTH;
}

/** A body is checked once for each role and each pattern of data and variables among the arguments. */
function checkBody(checker: Checker, definition: Definition, role: Role, isData: readonly boolean[]): Type {
  const { statement, types } = definition;
  const key = `${role} ${checker.phase} ${isData}`;
  let type = types.get(key);
  if (type) return type;
  const body = statement.body as Syntax;
  const variables = statement.parameters.flatMap(({ binding }, k) => (isData[k] ? [] : (binding as Index)));
  type = checker.inBody(new Set(variables), () => {
    const result = checkInRole(checker, body, role);
    definition.calls = checker.calls + 1;
    return result;
  });
  types.set(key, type);
  return type;
}

function checkDefinedCall(checker: Checker, call: Call, declared: Declared, definition: Definition, role: Role): Type {
  checker.calls += definition.calls;
  const isData = call.args.map((arg) => role === "value" || isConstant(checker, arg));
  for (const [k, arg] of call.args.entries()) (isData[k] ? checkMember : checkTree)(checker, arg);
  if (role !== "value") return checkBody(checker, definition, role, isData);
  if (declared.hasVariables && checker.phase === "model") return checker.tooEarly(call, `${call.name} uses variables`);
  const type = declared.hasVariables
    ? checkBody(checker, definition, role, isData)
    : { kind: declared.type, dimension: declared.dimension };
  if (type.kind !== "tuple") return type;
  return checker.mismatch(definition.statement.body as Syntax, "a single value", "tuple");
}

export function checkCall(checker: Checker, call: Call, role: Role): Type {
  const { name, binding } = call;
  if (binding?.kind === "builtin") return checkBuiltIn(checker, call, role);
  const declared = declarationOf(call);
  const named = binding?.kind === "index" ? binding : declared;
  if (named && !isFunction(named)) {
    const remedy = "subscripts go in [ ], and a product needs *";
    return checker.report(call, `${name} is ${NOUNS[named.kind]}, not a function; ${remedy}`);
  }
  if (declared === undefined) return UNKNOWN;
  if (declared.kind === "piecewise") checkSubscripts(checker, call);
  else if (call.subscripts.length > 0) checker.report(call, `${name} takes no subscripts`);
  const { argumentCount } = declared;
  if (argumentCount === undefined || !checkArgumentCount(checker, call, argumentCount)) return UNKNOWN;
  if (declared === checker.current) {
    const remedy = "a parameter can be defined by its earlier entries";
    return checker.report(call, `${name} calls itself, which a function cannot do; ${remedy}`);
  }
  const definition = checker.definitions.get(declared);
  if (definition) return checkDefinedCall(checker, call, declared, definition, role);
  if (!declared.isComputed) return checkNumericArguments(checker, call, role);
  // Its body has an error, which leaves in doubt any function that calls it.
  if (checker.current?.kind === "function") checker.current.hasErrors = true;
  return UNKNOWN;
}

function checkHostFunction(checker: Checker, statement: StatementOf<"function">): void {
  const { name } = statement;
  const { functions } = checker.surroundings;
  if (functions === undefined) return;
  if (Object.hasOwn(functions, name) && typeof functions[name] === "function") return;
  const remedy = "pass it in `functions` or with --plugin, or define it with :=";
  const others = Object.keys(functions).filter((other) => other !== name);
  const hint = didYouMean(name, others);
  checker.report(statement, `the function ${name} has no body, and the host does not supply it: ${remedy}${hint}`);
}

/** Faults in a body are reported even if it is never called. */
export function checkFunction(checker: Checker, statement: StatementOf<"function">, declared: Declared): void {
  const { parameters, body } = statement;
  declared.arity = 0;
  declared.argumentCount = parameters.length;
  if (body === undefined) {
    declared.type = "number";
    checkHostFunction(checker, statement);
    return;
  }
  const before = checker.problems.count;
  const definition: Definition = { statement, types: new Map(), calls: 1 };
  declared.isComputed = true;
  const hasVariables = !isConstant(checker, body);
  const roleWithVariables = isCondition(body) ? "condition" : "tree";
  const allData = parameters.map(() => true);
  const type = checkBody(checker, definition, hasVariables ? roleWithVariables : "value", allData);
  if (definition.calls > MAX_CALLS) {
    const limit = withCommas(MAX_CALLS);
    checker.report(statement, `${statement.name} unfolds into more than ${limit} calls, which is the limit`);
  }
  if (declared.hasErrors || checker.problems.count > before) return;
  declared.hasVariables = hasVariables;
  declared.isCondition = roleWithVariables === "condition";
  declared.type = type.kind;
  declared.dimension = type.dimension;
  checker.definitions.set(declared, definition);
}
