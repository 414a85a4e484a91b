/** `coeff`, `cover`, `obj`, `from` and `to`, by which a variable names its own terms. */
import { compileEach } from "../compile/indexing.js";
import type { Scope } from "../compile/scope.js";
import type { ConstraintSymbol, ObjectiveSymbol, VarSymbol } from "../compile/symbols.js";
import type { TermTaker } from "../compile/to-come.js";
import { compileNumber } from "../compile/typed.js";
import { AlreadyReported } from "../source.js";
import type { Placement } from "../syntax/tree.js";

/** A node counts what flows in. */
export function compilePlacement(scope: Scope, variable: VarSymbol, placement: Placement): void {
  const { keyword, indexing, target, amount } = placement;
  const { domain, toCome } = scope.symbols.get(target.name) as ConstraintSymbol | ObjectiveSymbol;
  const sign = keyword === "from" ? -1 : 1;
  let take: TermTaker;
  let entry = 0;
  const giveTerms = scope.dependencies.actingFor(target.name, () => {
    scope.dependencies.read(variable.name);
    return compileEach(scope, indexing, () => {
      const locate = domain.locator(target);
      const factor = amount ? compileNumber(scope, amount) : (): number => 1;
      return () => {
        const coefficient = sign * factor();
        if (!Number.isFinite(coefficient))
          throw scope.error(amount ?? target, `the coefficient of ${variable.domain.nameAt(entry)} is not finite`);
        if (coefficient === 0) return;
        variable.doubtful?.use(entry);
        take(locate(), variable.firstColumn + entry, coefficient);
      };
    });
  });
  toCome.givers.push({
    name: variable.name,
    give(taker) {
      if (variable.firstColumn < 0) throw new AlreadyReported();
      take = taker;
      variable.domain.visit((position) => {
        entry = position;
        giveTerms();
      });
    },
  });
  scope.dependencies.change(target.name);
}
