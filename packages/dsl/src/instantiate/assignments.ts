import type { Member } from "@sppa/core";
import { compileEach } from "../compile/indexing.js";
import type { Scope } from "../compile/scope.js";
import type { IntervalSymbol, ParamSymbol, SetSymbol, VarSymbol } from "../compile/symbols.js";
import { compileMember, compileNumber, compileSet } from "../compile/typed.js";
import { type Origin, Supplied } from "../data/supplied.js";
import { ListSet, readTuple } from "../sets/member-set.js";
import { findTuple } from "../sets/operations.js";
import type { Reference, StatementOf, Syntax } from "../syntax/tree.js";
import type { Context, DataSlot, Step } from "./context.js";

type Assignable = SetSymbol | ParamSymbol | VarSymbol | IntervalSymbol;
type Value = Member | ListSet;

export function compileNewValue(scope: Scope, symbol: Assignable, syntax: Syntax): () => Value {
  if (symbol.kind === "param") return (symbol.isSymbolic ? compileMember : compileNumber)(scope, syntax);
  if (symbol.kind !== "set") {
    const compute = compileNumber(scope, syntax);
    return () => {
      const value = compute();
      if (Number.isFinite(value)) return value;
      throw scope.error(syntax, `a variable cannot have the value ${value}`);
    };
  }
  const set = compileSet(scope, syntax, symbol.dimension).run;
  return () => {
    const members = set();
    if (members instanceof ListSet) return members;
    const copy = new ListSet(symbol.dimension);
    findTuple(members, (tuple) => !copy.add(tuple));
    return copy;
  };
}

/** Gives the number of the entry. */
function overwrite(supplied: Supplied, key: readonly Member[], value: Value, origin: Origin): number {
  const entry = supplied.keys.find(key, 0);
  if (entry < 0) supplied.add(key, value, origin, 0);
  else supplied.values[entry] = value;
  return entry < 0 ? supplied.values.length - 1 : entry;
}

/** Gives one entry a value. The caller tells the readers of the name. */
export function assign(slot: DataSlot, key: readonly Member[], value: Value, origin: Origin): void {
  slot.supplied ??= new Supplied(slot.target);
  const entry = overwrite(slot.supplied, key, value, origin);
  slot.refresh?.(entry);
}

/** `let` and `fix` change the data from which the model is then built. All values are computed before any is stored. */
export function compileAssignment(context: Context, statement: StatementOf<"let"> | StatementOf<"fix">): Step {
  const { scope, callerNames } = context;
  const { kind } = statement;
  const target = statement.target as Reference;
  const { name } = target;
  const symbol = scope.symbols.get(name) as Assignable;
  const slot = (
    symbol.kind === "interval" ? context.partSlots.get(`${name}.${target.suffix?.name}`) : context.slots.get(name)
  ) as DataSlot;
  const { domain } = symbol;
  const changes: [key: Member[], value: Value | undefined][] = [];
  const compileChange = (): Step => {
    if (statement.value === undefined && target.subscripts.length === 0) {
      return () => {
        for (let at = 0, { size } = domain.space(); at < size; at++)
          changes.push([readTuple(domain.members(), at), undefined]);
      };
    }
    const subscripts = target.subscripts.map((subscript) => compileMember(scope, subscript));
    const value = statement.value && compileNewValue(scope, symbol, statement.value);
    return () => changes.push([subscripts.map((subscript) => subscript()), value?.()]);
  };
  const gather = scope.withStartValues(() => compileEach(scope, statement.indexing, compileChange));
  const origin: Origin = { diagnostic: (_, message) => scope.source.diagnostic(target, message) };
  return () => {
    if (kind === "let" && callerNames.has(name)) return;
    gather();
    for (const [key, value] of changes.splice(0)) {
      if (value !== undefined && !slot.isHeld?.(key)) assign(slot, key, value, origin);
      if (kind === "fix") {
        slot.fixed ??= new Supplied(slot.target);
        overwrite(slot.fixed, key, 1, origin);
      }
    }
    scope.dependencies.forgetReaders(name);
  };
}
