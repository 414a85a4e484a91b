/** `print`, `printf`, `display` and `expand`. */
import type { Member } from "@sppa/core";
import { placed } from "../../compile/builtins.js";
import { compileEach } from "../../compile/indexing.js";
import { compileText } from "../../compile/typed.js";
import { compilePrintable } from "../../instantiate/commands.js";
import type { Step } from "../../instantiate/context.js";
import { formatterLikeC } from "../../output/c-format.js";
import type { Write } from "../../output/printer.js";
import type { Syntax } from "../../syntax/tree.js";
import { compileDisplay } from "../output/display.js";
import { compileExpand } from "../output/expand.js";
import { writerFor } from "../output/numbers.js";
import { compileItems } from "../state/problems.js";
import type { Workspace } from "../state/workspace.js";
import type { CommandOf } from "../syntax/tree.js";
import type { Session } from "./session.js";

function compileArguments({ scope }: Workspace, items: readonly Syntax[]): () => (Member | boolean)[] {
  const values: (Member | boolean)[] = [];
  const gather = compileItems(scope, items, (item) => {
    const value = compilePrintable(scope, item);
    return () => void values.push(value());
  });
  return () => {
    gather();
    return values.splice(0);
  };
}

function compileOnce(workspace: Workspace, { word, items }: CommandOf<"print">): (write: Write) => void {
  const { scope } = workspace;
  if (word === "expand") return compileExpand(workspace, items);
  if (word !== "print" && word !== "printf") return compileDisplay(workspace, items, word === "csvdisplay");
  const values = compileArguments(workspace, word === "print" ? items : items.slice(1));
  if (word === "print") {
    return (write) => {
      const { options } = workspace;
      write(`${values().map(writerFor(options, "print")).join(options.text("print_separator"))}\n`);
    };
  }
  const format = compileText(scope, items[0]);
  const formatLikeC = formatterLikeC(true);
  return (write) => {
    const given = values();
    write(placed(scope, items[0], () => formatLikeC(format(), given)));
  };
}

export function compilePrint({ workspace, files }: Session, command: CommandOf<"print">): Step {
  const { scope } = workspace;
  const open = files.compileOutput(scope, command.redirect);
  let write: Write;
  const printAll = compileEach(scope, command.indexing, () => {
    const print = compileOnce(workspace, command);
    return () => print(write);
  });
  return () => {
    write = open();
    printAll();
  };
}
