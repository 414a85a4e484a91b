/** `[a, b]`, `interval(a, b]`, `integer[a, b]` and `Reals` as sets. */
import { ENDLESS_SETS, NumberRanges } from "../sets/number-ranges.js";
import { operandsOf } from "../syntax/forms.js";
import type { Call, Reference, Syntax, SyntaxOf } from "../syntax/tree.js";
import type { Scope } from "./scope.js";
import { type CompiledSet, compileNumber } from "./typed.js";

/** The tree has lost the brackets, and the text has them. */
export function openEndsOf({ source }: Scope, { start, end }: Syntax): [lower: boolean, upper: boolean] {
  return [/[[(]/.exec(source.quote({ start, end }))?.[0] === "(", source.quote({ start: end - 1, end }) === ")"];
}

export function compileNumberRange(scope: Scope, syntax: Reference | Call | SyntaxOf<"bounds">): CompiledSet {
  const name = syntax.kind === "bounds" ? "" : syntax.name;
  const endless = ENDLESS_SETS.get(name);
  if (endless) return { type: "set", dimension: 1, run: () => endless };
  const [lower, upper] = operandsOf(syntax).map((end) => compileNumber(scope, end as Syntax));
  const [excludesLower, excludesUpper] = openEndsOf(scope, syntax);
  const shape = { excludesLower, excludesUpper, isWhole: name === "integer" };
  return { type: "set", dimension: 1, run: () => new NumberRanges([{ lower: lower(), upper: upper(), ...shape }]) };
}
