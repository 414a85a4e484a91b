import { compileText } from "../compile/typed.js";
import type { FileUse } from "../output/printer.js";
import { Problems } from "../source.js";
import type { Syntax } from "../syntax/tree.js";
import type { Context } from "./context.js";

/** The path of a statement's file. The printer is told of it, since it has to know of statements that may never run. */
export function compileFileName({ scope, printer }: Context, file: Syntax, use: FileUse): () => string {
  const { compiled: path, isInvariant } = scope.tracking(() => compileText(scope, file));
  const foresee = (): string | undefined => {
    let known: string | undefined;
    const compute = (): void => {
      known = path();
    };
    // A fault here is reported when the statement runs.
    if (isInvariant) new Problems().attempt(scope.source, file, () => scope.succeeds(compute));
    return known;
  };
  printer.expect(file, use, foresee);
  return path;
}
