import type { Domain } from "../compile/domain.js";
import type { Scope } from "../compile/scope.js";
import type { DeclaredSuffixes } from "../compile/symbols.js";
import { compileNumber } from "../compile/typed.js";
import type { Heading } from "../syntax/tree.js";

/** The values that a declaration gives with `suffix NAME VALUE`. */
export function compileSuffixPhrases(scope: Scope, { suffixes = [] }: Heading, domain: Domain): DeclaredSuffixes {
  return new Map(
    suffixes.map(({ name, value }) => {
      const compute = compileNumber(scope, value);
      const valueAt = (position: number): number => {
        domain.bind(position);
        return compute();
      };
      return [name, valueAt];
    }),
  );
}
