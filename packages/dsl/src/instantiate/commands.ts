import { formatName, type Member } from "@sppa/core";
import { placed } from "../compile/builtins.js";
import { compileEach, Indexing } from "../compile/indexing.js";
import { certainLoops } from "../compile/reductions.js";
import type { Scope } from "../compile/scope.js";
import { asMember, compileText, compileTruth } from "../compile/typed.js";
import { compileValue } from "../compile/values.js";
import { formatterLikeC } from "../output/c-format.js";
import { compileDisplayItem } from "../output/display.js";
import { givesData } from "../syntax/forms.js";
import type { Statement, StatementOf, Syntax } from "../syntax/tree.js";
import { compileAssignment } from "./assignments.js";
import type { Context, Step } from "./context.js";
import { compileFileName } from "./file-name.js";

function compileCheck(scope: Scope, statement: StatementOf<"check">): Step {
  const indexing = statement.indexing && new Indexing(scope, statement.indexing);
  const dummies = scope.visibleDummies();
  const holds = compileTruth(scope, statement.condition);
  if (indexing) indexing.innerLoops = certainLoops(scope, statement.condition);
  const fails = (): boolean => !holds();
  const findFailure = indexing?.loop(fails) ?? fails;
  return () => {
    if (!findFailure()) return;
    const subscripts = dummies.map((dummy) => dummy.value);
    throw scope.error(statement.condition, `${formatName("check", subscripts)} fails`);
  };
}

export function compilePrintable(scope: Scope, syntax: Syntax): () => Member | boolean {
  const compiled = compileValue(scope, syntax);
  return compiled.type === "truth" ? compiled.run : asMember(compiled);
}

function compilePrintf(context: Context, { indexing, items, redirect }: StatementOf<"printf">): Step {
  const { scope, printer } = context;
  const file = redirect && compileFileName(context, redirect.file, redirect.append ? "append" : "write");
  let write = printer.print;
  const printAll = compileEach(scope, indexing, () => {
    const format = compileText(scope, items[0]);
    const values = items.slice(1).map((item) => compilePrintable(scope, item));
    const formatLikeC = formatterLikeC();
    const line = (): string => {
      const given = values.map((value) => value());
      return formatLikeC(format(), given);
    };
    return () => write(placed(scope, items[0], line));
  });
  return () => {
    if (file) write = placed(scope, redirect.file, () => printer.open(file(), redirect.append));
    printAll();
  };
}

function inTurn(steps: readonly Step[]): Step {
  return () => {
    for (const step of steps) step();
  };
}

/** The statements that may stand in a `for`. */
export function compileCommand(context: Context, statement: Statement): Step {
  const { scope, printer } = context;
  switch (statement.kind) {
    case "check":
      return scope.nested(() => compileCheck(scope, statement));
    case "printf":
      return compilePrintf(context, statement);
    case "display": {
      const heading = `Display statement at line ${scope.source.locate(statement.start).line}\n`;
      const showAll = compileEach(scope, statement.indexing, () =>
        inTurn(statement.items.map((item) => compileDisplayItem(context, item))),
      );
      return inTurn([() => printer.print(heading), showAll]);
    }
    case "for":
      return compileEach(
        scope,
        statement.indexing,
        () => inTurn(statement.body.map((inner) => compileCommand(context, inner))),
        { changesData: givesData(statement) },
      );
    case "let":
    case "fix":
      return compileAssignment(context, statement);
    default:
      throw new Error(`a ${statement.kind} is no command`);
  }
}
