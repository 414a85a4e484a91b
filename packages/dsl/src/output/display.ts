import { INTERVAL_PARTS, type Member } from "@sppa/core";
import { isShownByName } from "../analysis/references.js";
import type { Scope } from "../compile/scope.js";
import { suffixReader, valueAtSolution } from "../compile/suffixes.js";
import type { FunctionSymbol, ModelSymbol, ProblemSymbol } from "../compile/symbols.js";
import { textOf } from "../compile/typed.js";
import { compileValue } from "../compile/values.js";
import type { Context, DataSlot, Step } from "../instantiate/context.js";
import { positionsOf } from "../instantiate/entry-table.js";
import { type MemberSet, readTuple } from "../sets/member-set.js";
import { findTuple } from "../sets/operations.js";
import type { Syntax, SyntaxOf } from "../syntax/tree.js";
import { memberText } from "./c-format.js";
import type { Write } from "./printer.js";

type Shown = Exclude<ModelSymbol, FunctionSymbol | ProblemSymbol>;

function tupleLine(tuple: readonly Member[]): string {
  const text = tuple.map(memberText).join(",");
  return tuple.length === 1 ? `${text}\n` : `(${text})\n`;
}

function printMembers(print: Write, set: MemberSet): void {
  findTuple(set, (tuple) => {
    print(`   ${tupleLine(tuple)}`);
    return false;
  });
}

/** Prints the entry at a position, under a label. */
function entryPrinter(
  scope: Scope,
  print: Write,
  use: SyntaxOf<"reference">,
  symbol: Shown,
): (position: number, label: string) => void {
  const { suffix } = use;
  if (symbol.kind === "param") return (at, label) => print(`${label} = ${memberText(symbol.valueAt(at, use))}\n`);
  if (symbol.kind === "set") {
    return (at, label) => {
      const set = symbol.valueAt(at, use);
      print(set.size === 0 ? `${label} is empty\n` : `${label}:\n`);
      printMembers(print, set);
    };
  }
  if (symbol.kind === "interval") {
    const parts = INTERVAL_PARTS.filter((part) => part === (suffix?.name ?? part));
    return (at, label) => {
      for (const part of parts) print(`${label}.${part} = ${valueAtSolution(scope, use, symbol.valueAt(at)[part])}\n`);
    };
  }
  const read = suffixReader(scope, use, symbol);
  return (at, label) => print(`${label}.${suffix?.name ?? "val"} = ${textOf(read(at))}\n`);
}

/** The entries that have a value: those of the data in its order, and then any that a definition or default gives. */
export function positionsWithValue({ domain, kind }: ModelSymbol, slot: DataSlot | undefined): Iterable<number> {
  const all = (): Iterable<number> => new Array(domain.space().size).keys();
  if (slot === undefined || kind === "var" || (kind === "set" && domain.arity === 0)) return all();
  const given = slot.supplied ? positionsOf(slot.supplied, domain) : [];
  return slot.isDefined || slot.supplied?.fallback !== undefined ? new Set([...given, ...all()]) : given;
}

function compileNamed({ scope, printer, slots }: Context, use: SyntaxOf<"reference">, symbol: Shown): Step {
  const { name, domain } = symbol;
  const printEntry = entryPrinter(scope, printer.print, use, symbol);
  const show = (position: number): void => {
    const subscripts = readTuple(domain.members(), position).map(memberText);
    printEntry(position, domain.arity === 0 ? name : `${name}[${subscripts.join(",")}]`);
  };
  if (use.subscripts.length > 0) {
    const locate = domain.locator(use);
    return () => show(locate());
  }
  return () => {
    const positions = [...positionsWithValue(symbol, slots.get(name))];
    if (positions.length === 0) printer.print(`${name} has empty content\n`);
    for (const position of positions) show(position);
  };
}

/** One item of a `display`, in MathProg's layout. */
export function compileDisplayItem(context: Context, syntax: Syntax): Step {
  const { scope } = context;
  const { print } = context.printer;
  const isIndex = syntax.kind === "reference" && syntax.binding?.kind === "index";
  if (syntax.kind === "reference" && isShownByName(scope, syntax)) {
    return compileNamed(context, syntax, scope.symbolOf(syntax) as Shown);
  }
  const compiled = compileValue(scope, syntax);
  switch (compiled.type) {
    case "truth":
      return () => print(`${compiled.run()}\n`);
    case "tuple":
      return () => print(tupleLine(compiled.items.map((item) => item())));
    case "set":
      return () => {
        const set = compiled.run();
        if (set.size === 0) print("set is empty\n");
        printMembers(print, set);
      };
    default:
      return () => print(`${isIndex ? `${syntax.name} = ` : ""}${memberText(compiled.run())}\n`);
  }
}
