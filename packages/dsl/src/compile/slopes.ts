import { type Expression, max, NumericConstant, SumExpression } from "@sppa/core";
import { componentsOf } from "../syntax/forms.js";
import type { SyntaxOf } from "../syntax/tree.js";
import { plural } from "../wording.js";
import { compileList } from "./indexing.js";
import type { Scope } from "./scope.js";
import { compileTree } from "./trees.js";
import { compileNumber } from "./typed.js";

/**
 * The slope at `zero` times x − zero, plus a hinge for each breakpoint: the change of slope times max(distance past
 * it, 0). Each hinge opens away from `zero`, so no constants cancel. In a convex term every hinge has a positive factor.
 */
function hinges(breakpoints: readonly number[], slopes: readonly number[], x: Expression, zero: number): Expression {
  const changes = new Map<number, number>();
  for (let first = 0, k = 0; k < breakpoints.length; k++) {
    if (breakpoints[k + 1] === breakpoints[k]) continue;
    if (Number.isFinite(breakpoints[k])) changes.set(breakpoints[k], slopes[k + 1] - slopes[first]);
    first = k + 1;
  }
  const past = (place: number): Expression => (place === 0 ? x : x.minus(place));
  const terms = [past(zero).times(slopes[breakpoints.filter((place) => place < zero).length])];
  for (const [place, change] of changes) {
    if (change !== 0) terms.push(max(place < zero ? past(place).neg() : past(place), 0).times(change));
  }
  return new SumExpression(terms);
}

/** `<<breakpoints; slopes>> x`, which is 0 at 0, or `<<breakpoints; slopes>> (x, zero)`, which is 0 at `zero`. */
export function compileSlopes(scope: Scope, syntax: SyntaxOf<"slopes">): () => Expression {
  const [operand, origin] = componentsOf(syntax.argument);
  const listBreakpoints = compileList(scope, syntax.breakpoints, compileNumber);
  const listSlopes = compileList(scope, syntax.slopes, compileNumber);
  const build = compileTree(scope, operand);
  const findZero = origin ? compileNumber(scope, origin) : (): number => 0;
  return () => {
    const breakpoints = listBreakpoints();
    const slopes = listSlopes();
    const zero = findZero();
    const x = build();
    if (slopes.length !== breakpoints.length + 1) {
      const counts = `${plural(breakpoints.length, "breakpoint")} and ${plural(slopes.length, "slope")}`;
      throw scope.error(syntax, `\`<< >>\` needs one slope more than breakpoints, but has ${counts}`);
    }
    const fall = breakpoints.findIndex((place, k) => place < breakpoints[k - 1]);
    if (fall >= 0) {
      const pair = `${breakpoints[fall]} follows ${breakpoints[fall - 1]}`;
      throw scope.error(syntax, `breakpoints must not decrease, but ${pair}`);
    }
    if (![...slopes, zero, x.kind === "constant" ? x.value : 0].every(Number.isFinite)) {
      throw scope.error(syntax, "the slopes and the argument of `<< >>` must be finite");
    }
    const tree = hinges(breakpoints, slopes, x, zero);
    if (x.kind !== "constant") return tree;
    const value = tree.evaluate();
    if (Number.isFinite(value)) return new NumericConstant(value);
    throw scope.error(syntax, "this is too large for a number");
  };
}
