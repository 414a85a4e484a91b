import { didYouMean, findOption, formatName, OPTION_NAMES, setOption, spellOption } from "@sppa/core";
import { Indexing } from "../compile/indexing.js";
import { compileTruth } from "../compile/typed.js";
import type { StatementOf } from "../syntax/tree.js";
import type { Context, Step } from "./context.js";

export function compileOption({ scope }: Context, { settings }: StatementOf<"option">): void {
  for (const setting of settings) {
    const { name, value } = setting;
    const option = findOption(name);
    if (option === undefined) {
      const hint = didYouMean(
        name,
        OPTION_NAMES.map((known) => spellOption(known, "_")),
      );
      scope.warn(setting, `sppa has no option ${name}, so it is ignored${hint}`);
      continue;
    }
    setOption(scope.model.options, option, value, name);
  }
}

export function compileCheck({ scope }: Context, statement: StatementOf<"check">): Step {
  if (scope.isAfterSolve) throw scope.error(statement, "`check` after `solve` is not supported");
  const indexing = statement.indexing && new Indexing(scope, statement.indexing);
  const holds = compileTruth(scope, statement.condition);
  const fails = (): boolean => !holds();
  const findFailure = indexing?.loop(fails) ?? fails;
  return () => {
    if (!findFailure()) return;
    const subscripts = indexing?.dummies.map((dummy) => dummy.value) ?? [];
    throw scope.error(statement.condition, `${formatName("check", subscripts)} fails`);
  };
}
