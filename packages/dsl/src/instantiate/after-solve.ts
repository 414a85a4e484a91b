import { type AfterSolve, ModelError, type SolvedState } from "@sppa/core";
import { Dependencies } from "../compile/dependencies.js";
import { SolvedValues } from "../compile/solved-values.js";
import { Problems } from "../source.js";
import type { Statement } from "../syntax/tree.js";
import type { Context } from "./context.js";
import { compileAll, repeatingErrors, runStatement } from "./statements.js";

/**
 * The hook that runs the statements after `solve;`. They are compiled afresh for each solution, so that nothing
 * computed from one is kept for the next. An error ends them, and is told in what they print.
 */
export function afterSolve(context: Context, statements: readonly Statement[]): (state: SolvedState) => AfterSolve {
  const { scope, slots, printer, builtNames } = context;
  const built = [...scope.symbols].filter(([name]) => builtNames.has(name));
  const data = [...slots]
    .filter(([name]) => !builtNames.has(name))
    .map(([name, slot]) => [name, slot.supplied] as const);
  return (state) => {
    scope.symbols = new Map(built);
    scope.dependencies = new Dependencies();
    scope.solution = new SolvedValues(state);
    printer.startReport();
    scope.warnings = [];
    const problems = new Problems();
    let failure: ModelError | undefined;
    try {
      const compiled = compileAll(context, statements);
      for (const [name, supplied] of data) Object.assign(slots.get(name) ?? {}, { supplied });
      compiled.every((one) => runStatement(context, { ...one, step: repeatingErrors(one.step) }, problems));
      for (const path of printer.writeFiles(problems)) {
        scope.warnings.push({
          file: path,
          message: "this file is left as it was, since an error cut the report short",
        });
      }
      problems.throwIfAny();
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      failure = error;
    }
    scope.solution = undefined;
    const text = printer.take();
    const { warnings } = scope;
    if (failure === undefined) return { output: text, warnings, errors: [] };
    const lineEnd = text === "" || text.endsWith("\n") ? "" : "\n";
    return {
      output: `${text}${lineEnd}Error after solve: ${failure.message}\n`,
      warnings,
      errors: [...failure.diagnostics],
    };
  };
}
