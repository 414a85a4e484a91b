/** Compiles a command, with the commands inside it, to a closure. */
import { ModelError } from "@sppa/core";
import { compileIterated } from "../../compile/indexing.js";
import { compileNumber, compileText, compileTruth } from "../../compile/typed.js";
import { compileCommand } from "../../instantiate/commands.js";
import { compileTableInput, compileTableOutput } from "../../instantiate/table.js";
import { sizeMessage } from "../../sets/member-set.js";
import { NumberRanges } from "../../sets/number-ranges.js";
import { AlreadyReported, diagnosticsOf } from "../../source.js";
import type { StatementOf } from "../../syntax/tree.js";
import { Halt } from "../driver.js";
import type { CommandOf, Item, LoopTest } from "../syntax/tree.js";
import { compileChange, compileRead } from "./changes.js";
import { takeData } from "./data.js";
import { compileNames, compileProblem } from "./names.js";
import { compileOption, setScriptOption } from "./options.js";
import { compilePrint } from "./printing.js";
import { type Action, type Ending, type Jump, Quit, type Session } from "./session.js";
import { solveCurrent, writeCurrent } from "./solving.js";

/** Where a command stands. */
export interface Place {
  readonly isOutermost: boolean;
  readonly isInLoop: boolean;
  /** The tables that `read table` or `write table` names. Others act where they are declared, as in MathProg. */
  readonly waitingTables: ReadonlySet<string>;
}

/** An error together with the command that was running, which is where a script that is ended early has stopped. */
export class Stopped extends Error {
  constructor(
    override readonly cause: unknown,
    readonly item: Item,
  ) {
    super();
  }
}

/** What a loop does after a turn that ended with `jump`: go on, end, or hand the jump outward. */
function afterTurn(jump: Ending, label: string | undefined): "next" | "end" | Jump {
  if (!jump) return "next";
  if (jump.label && jump.label.name !== label) return jump;
  return jump.word === "break" ? "end" : "next";
}

function compileLoop(session: Session, command: CommandOf<"loop">, place: Place): Action {
  const { workspace, driver } = session;
  const [indexing, body] = compileIterated(workspace.scope, command.indexing, () =>
    compileItem(session, command.body, place),
  );
  return async () => {
    // As in AMPL, the members are settled before the first turn.
    const members = indexing.members();
    if (members instanceof NumberRanges) throw new ModelError(sizeMessage(members.size));
    for (let position = 0; position < members.size; position++) {
      for (const [k, dummy] of indexing.dummies.entries()) dummy.value = members.at(position, k);
      const turn = body();
      const next = afterTurn(turn instanceof Promise ? await turn : turn, command.label?.name);
      if (next !== "next") return next === "end" ? undefined : next;
      const pause = driver.pause();
      if (pause) await pause;
    }
    return undefined;
  };
}

function compileRepeat(session: Session, command: CommandOf<"repeat">, place: Place): Action {
  const { workspace, driver } = session;
  const compileTest = (test: LoopTest | undefined): (() => boolean) => {
    const holds = test && compileTruth(workspace.scope, test.condition);
    return () => holds === undefined || holds() === test?.goesOnIf;
  };
  const [mayBegin, mayGoOn] = [command.before, command.after].map(compileTest);
  const body = compileItem(session, command.body, place);
  return async () => {
    while (mayBegin()) {
      const next = afterTurn(await body(), command.label?.name);
      if (next !== "next") return next === "end" ? undefined : next;
      if (!mayGoOn()) break;
      await driver.pause();
    }
    return undefined;
  };
}

function inTurn(actions: readonly Action[], from = 0): ReturnType<Action> {
  for (let at = from; at < actions.length; at++) {
    const ending = actions[at]();
    if (ending instanceof Promise) return ending.then((jump) => jump || inTurn(actions, at + 1));
    if (ending) return ending;
  }
  return undefined;
}

function compileTable(
  session: Session,
  table: StatementOf<"tableInput"> | StatementOf<"tableOutput">,
  place: Place,
): Action {
  const { workspace, tables } = session;
  const { context, scope } = workspace;
  const step = scope.nested(() =>
    table.kind === "tableInput" ? compileTableInput(context, table) : compileTableOutput(context, table),
  );
  const filled = table.kind === "tableInput" ? [table.set, ...table.fields.map(({ value }) => value)] : [];
  const run = (): void => {
    step();
    for (const use of filled) if (use && "name" in use) workspace.dataChanged(use.name);
  };
  return place.waitingTables.has(table.name) ? () => void tables.set(table.name, run) : run;
}

function compileFiles(session: Session, command: CommandOf<"files">): Action {
  const { workspace, files } = session;
  const { scope } = workspace;
  const names = command.files.map((file) => compileText(scope, file));
  if (command.word === "write") return () => writeCurrent(session, names[0](), command);
  if (command.word === "load")
    return () => scope.warn(command, "`load` is ignored; give a script its functions with --plugin");
  return () => {
    for (const path of names.length > 0 ? names.map((name) => name()) : [undefined]) {
      files.close(path);
      if (command.word === "remove") files.printer.open(path as string, false, command);
    }
  };
}

function compileAction(session: Session, item: Item, place: Place): Action {
  const { workspace, files } = session;
  const { scope, problems } = workspace;
  const inner = { ...place, isOutermost: false };
  switch (item.kind) {
    case "block": {
      const actions = item.body.map((one) => compileItem(session, one, inner));
      return () => inTurn(actions);
    }
    case "if": {
      const holds = compileTruth(scope, item.condition);
      const [whenTrue, whenFalse] = [item.consequence, item.otherwise].map(
        (one) => one && compileItem(session, one, inner),
      );
      return () => (holds() ? whenTrue : whenFalse)?.();
    }
    case "loop":
      return compileLoop(session, item, { ...inner, isInLoop: true });
    case "repeat":
      return compileRepeat(session, item, { ...inner, isInLoop: true });
    case "jump":
      return () => item;
    case "quit": {
      const status = item.status && compileNumber(scope, item.status);
      return () => {
        const code = status?.() ?? 0;
        throw code === 0 ? new Quit() : scope.error(item, `the script exits with the status ${code}`);
      };
    }
    case "run": {
      const path = compileText(scope, item.file);
      return () => session.runFile(item.word, path());
    }
    case "data":
      return () => takeData(session, [item.block]);
    case "solveProblem":
    case "useProblem": {
      const problem = compileProblem(workspace, item.problem);
      const open = files.compileOutput(scope, item.kind === "useProblem" ? item.redirect : undefined);
      return () => {
        problems.current = problem();
        workspace.valuesChanged();
        if (item.kind === "solveProblem") return solveCurrent(session, place.isInLoop);
        return item.problem ? undefined : open()(`problem ${problems.current.name};\n`);
      };
    }
    case "print":
      return item.word === "read" ? compileRead(session, item) : compilePrint(session, item);
    case "change":
      return compileChange(session, item, place.isOutermost);
    case "names":
      return compileNames(session, item);
    case "files":
      return compileFiles(session, item);
    case "option":
      return compileOption(session, item);
    case "computedOption": {
      const text = compileText(scope, item.value);
      return () => setScriptOption(session, item.option, text());
    }
    case "tableInput":
    case "tableOutput":
      return compileTable(session, item, place);
    case "check":
      return compileCommand(workspace.context, item);
    default:
      return () => {};
  }
}

export function compileItem(session: Session, item: Item, place: Place): Action {
  const { workspace, driver } = session;
  const { effort, source } = workspace.scope;
  const action = compileAction(session, item, place);
  const stop = (error: unknown): never => {
    if (error instanceof Stopped || error instanceof Quit) throw error;
    const cause = error instanceof AlreadyReported ? error.cause : error;
    throw new Stopped(cause instanceof Halt ? cause : new ModelError(diagnosticsOf(cause, source, item)), item);
  };
  return () => {
    try {
      driver.checkpoint("command");
      effort.startStatement();
      const ending = action();
      return ending instanceof Promise ? ending.catch(stop) : ending;
    } catch (error) {
      return stop(error);
    }
  };
}
