/** Calling a user's function, so that whatever goes wrong in it is reported with its name and arguments. */
import { ModelError } from "../errors.js";
import type { Simulator } from "./calls.js";

/** The functions that were given to `simulation`, for which a bare number does not say which output it is. */
export const GIVING_FIELDS = new WeakSet<Simulator>();

export function errorThrownBy(name: string, args: readonly number[], cause: unknown, advice = ""): ModelError {
  const reason = cause instanceof Error ? cause.message : String(cause);
  return Object.assign(new ModelError(`${name}(${args.join(", ")}) threw "${reason}"${advice}`), { cause });
}

function describeResult(name: string, result: unknown): string {
  if (result === undefined || result === null) return "nothing instead of a number";
  if (typeof result === "number") return `a number instead of an object with a field named ${name}`;
  if (typeof result !== "object") return `a ${typeof result} instead of a number`;
  if (result instanceof Promise)
    return "a promise instead of a number, and only the calls that a solve makes are waited for";
  return `${Array.isArray(result) ? "an array" : "an object"} that has no number in a field named ${name}`;
}

/** The output `name` of what a black box gave. An infinite one is no value. */
export function outputOf(name: string, fn: Simulator, args: readonly number[], result: unknown): number {
  const value = typeof result === "object" || GIVING_FIELDS.has(fn) ? Object(result)[name] : result;
  if (typeof value === "number") return Number.isFinite(value) ? value : Number.NaN;
  // Nobody will wait for it, and a rejection that nobody hears ends the process.
  if (result instanceof Promise) result.catch(() => {});
  throw new ModelError(`${name}(${args.join(", ")}) returned ${describeResult(name, result)}`);
}

export function callBlackBox(name: string, fn: Simulator, args: readonly number[]): number {
  if (args.some(Number.isNaN)) return Number.NaN;
  let result: unknown;
  try {
    result = fn(...args);
  } catch (cause) {
    throw errorThrownBy(name, args, cause, "; return NaN where it has no value");
  }
  return outputOf(name, fn, args, result);
}
