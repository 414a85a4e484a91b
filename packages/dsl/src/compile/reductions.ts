/** `sum`, `prod`, `min` and `max` go through their whole indexing, so the loops that they nest can be counted ahead. */
import type { Syntax, SyntaxOf } from "../syntax/tree.js";
import { compileIterated, type Indexing } from "./indexing.js";
import type { Scope } from "./scope.js";

/** The indexings that are gone through whenever `syntax`, which has just been compiled, is evaluated. */
export function certainLoops(scope: Scope, syntax: Syntax): Indexing[] {
  const inEach = (parts: readonly Syntax[]): Indexing[] => parts.flatMap((part) => certainLoops(scope, part));
  switch (syntax.kind) {
    case "iterated": {
      const indexing = scope.reductions.get(syntax);
      return indexing ? [indexing] : [];
    }
    case "sum":
      return inEach(syntax.terms);
    case "arithmetic":
      return inEach([syntax.left, syntax.right]);
    case "negation":
      return inEach([syntax.operand]);
    case "comparison":
      return inEach(syntax.operands.slice(0, 2));
    case "call":
      return inEach(syntax.args);
    default:
      return [];
  }
}

/** Compiles the indexing of a reduction, and then its body. */
export function compileReduced<T>(scope: Scope, syntax: SyntaxOf<"iterated">, compileBody: () => T): [Indexing, T] {
  const [indexing, body] = compileIterated(scope, syntax.indexing, compileBody);
  indexing.innerLoops = certainLoops(scope, syntax.body);
  scope.reductions.set(syntax, indexing);
  return [indexing, body];
}
