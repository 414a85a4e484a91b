import type { Member } from "@sppa/core";
import { NUMERIC_FUNCTIONS, toDigits } from "../../numeric-functions.js";
import { formatterLikeC } from "../../output/c-format.js";
import type { Options } from "../state/options.js";

const formatLikeC = formatterLikeC();

/** Rounds as the options `PREFIX_round` and `PREFIX_precision` ask. */
export function rounderFor(options: Options, prefix: string): (value: number) => number {
  const decimals = options.number(`${prefix}_round`);
  const digits = options.number(`${prefix}_precision`);
  if (!Number.isInteger(decimals)) return (value) => toDigits(value, digits);
  return (value) => NUMERIC_FUNCTIONS.get("round")?.value([value, decimals]) ?? value;
}

/** The shortest text that gives the number back, with C's exponents. */
function fullText(value: number): string {
  return String(value + 0).replace(/(?<=e[+-])\d$/, "0$&");
}

/** Writes numbers as the options that begin with `prefix` ask, and strings as `quote` does. */
export function writerFor(
  options: Options,
  prefix: string,
  quote = (text: string): string => text,
): (value: Member | boolean) => string {
  const decimals = options.number(`${prefix}_round`);
  const digits = options.number(`${prefix}_precision`);
  const negligible = options.number(`${prefix}_eps`);
  const round = rounderFor(options, prefix);
  return (given) => {
    if (typeof given === "string") return quote(given);
    const value = Math.abs(+given) < negligible ? 0 : +given;
    if (Number.isInteger(decimals))
      return decimals > 0 ? formatLikeC("%.*f", [decimals, round(value)]) : fullText(round(value));
    return digits >= 1 ? formatLikeC("%.*g", [digits, value]) : fullText(value);
  };
}
