/** `let`, `fix`, `unfix`, `drop`, `restore`, `objective` and `read`. */
import { formatLiteral, type Member } from "@sppa/core";
import { placed } from "../../compile/builtins.js";
import { compileEach } from "../../compile/indexing.js";
import type { ModelSymbol, ParamSymbol, SetSymbol } from "../../compile/symbols.js";
import { compileMember, compileNumber } from "../../compile/typed.js";
import { assign, compileNewValue } from "../../instantiate/assignments.js";
import type { DataSlot, Step } from "../../instantiate/context.js";
import { type ListSet, readTuple } from "../../sets/member-set.js";
import type { Reference, Syntax } from "../../syntax/tree.js";
import { STANDING } from "../state/problem.js";
import { compileItems } from "../state/problems.js";
import type { Workspace } from "../state/workspace.js";
import type { CommandOf } from "../syntax/tree.js";
import { compileFileName } from "./files.js";
import type { Session } from "./session.js";

/** Where a command puts values. */
interface Destination {
  locate(): number;
  compileValue(syntax: Syntax): () => Member | ListSet;
  isNumeric: boolean;
  /** Gives the step that stores a value, so that all can be computed before any is stored. */
  storing(position: number, value: Member | ListSet): Step;
}

function dataDestination(workspace: Workspace, target: Reference, symbol: SetSymbol | ParamSymbol): Destination {
  const { scope, context } = workspace;
  const { name, domain } = symbol;
  const slot = context.slots.get(name) as DataSlot;
  const origin = { diagnostic: (_: number, message: string) => scope.source.diagnostic(target, message) };
  return {
    locate: domain.locator(target),
    compileValue: (syntax) => compileNewValue(scope, symbol, syntax),
    isNumeric: symbol.kind === "param" && !symbol.isSymbolic,
    storing(position, value) {
      const key = readTuple(domain.members(), position);
      return () => {
        if (slot.supplied?.values[slot.supplied.keys.find(key, 0)] === value) return;
        assign(slot, key, value, origin);
        workspace.dataChanged(name);
      };
    },
  };
}

function destinationOf(workspace: Workspace, target: Reference): Destination {
  const { scope, values } = workspace;
  const symbol = scope.symbols.get(target.name) as ModelSymbol;
  if (symbol.kind === "set" || symbol.kind === "param") return dataDestination(workspace, target, symbol);
  if (symbol.kind === "problem") throw scope.error(target, "a problem's suffixes cannot be given values");
  const suffix = values.suffixOf(symbol, target.suffix?.name);
  const isNumeric = !values.isSymbolic(suffix);
  const entryAt = values.entriesOf(target.name);
  return {
    locate: symbol.domain.locator(target),
    compileValue: (syntax) => (isNumeric ? compileNumber : compileMember)(scope, syntax),
    isNumeric,
    storing(at, value) {
      const { component, position } = entryAt(at);
      const isValue = component.parts.includes(suffix);
      if (isValue && !component.hasColumns)
        throw scope.error(target, `the value of ${component.name} is worked out from the model`);
      return () => {
        const stored = values.encode(suffix, value as Member);
        component.stored(suffix).all()[position] = stored;
        if (isValue) component.stored(guessOf(suffix)).all()[position] = Number.isFinite(stored) ? stored : Number.NaN;
        workspace.valuesChanged();
      };
    },
  };
}

/** The store of the values that `let` has given a variable since the last solve. */
export function guessOf(part: string): string {
  return `${part} guess`;
}

function compileSwitch(workspace: Workspace, word: string, target: Reference): () => Step {
  const { scope, problems, values, components } = workspace;
  const { domain } = scope.symbolOf(target);
  const standing = word === "fix" || word === "drop" ? STANDING.off : STANDING.in;
  const entryAt = values.entriesOf(target.name);
  const whole = components.byName.get(target.name);
  const locate = target.subscripts.length > 0 ? domain.locator(target) : undefined;
  return () => {
    const entries = locate
      ? [entryAt(locate())]
      : whole
        ? [{ component: whole, position: undefined }]
        : Array.from({ length: domain.members().size }, (_, at) => entryAt(at));
    return () => {
      const { current } = problems;
      if (word === "objective") for (const other of components.ofKind("objective")) current.put(other, STANDING.off);
      for (const { component, position } of entries) current.put(component, standing, position, target.suffix?.name);
      workspace.valuesChanged();
    };
  };
}

export function compileChange({ workspace }: Session, command: CommandOf<"change">, isOutermost: boolean): Step {
  const { scope, context } = workspace;
  const { word, indexing, value } = command;
  const targets = command.targets as readonly Reference[];
  const pending: Step[] = [];
  const compileOne = (): Step => {
    const planners = word === "let" ? [] : targets.map((target) => compileSwitch(workspace, word, target));
    if (value) {
      const { locate, compileValue, storing } = destinationOf(workspace, targets[0]);
      const compute = compileValue(value);
      planners.push(() => storing(locate(), compute()));
    }
    return () => {
      for (const plan of planners) pending.push(plan());
    };
  };
  const gather = compileEach(scope, indexing, compileOne);
  return () => {
    // The caller's value takes the place of one that the script gives while it sets up.
    if (word === "let" && isOutermost && workspace.solveCount === 0 && context.callerNames.has(targets[0].name)) return;
    gather();
    for (const store of pending.splice(0)) store();
  };
}

export function compileRead({ workspace, files }: Session, command: CommandOf<"print">): Step {
  const { scope, context } = workspace;
  const { indexing, items, redirect } = command;
  if (redirect === undefined)
    throw scope.error(
      command,
      "`read` from the script's own text is not supported; name a file, as in `read p < p.txt;`",
    );
  const path = compileFileName(scope, redirect.file);
  const compileItem = (item: Syntax): Step => {
    const target = item as Reference;
    const { locate, isNumeric, storing } = destinationOf(workspace, target);
    return () => {
      const isGiven = context.callerNames.has(target.name);
      // The caller's values stand for those that a user would type.
      if (isGiven && path() === "-") return;
      const value = placed(scope, item, () => files.nextIn(path()));
      if (isNumeric && typeof value !== "number")
        throw scope.error(item, `${target.name} must be a number, but ${path()} has ${formatLiteral(value)}`);
      if (!isGiven) storing(locate(), value)();
    };
  };
  return compileEach(scope, indexing, () => compileItems(scope, items, compileItem), { changesData: true });
}
