/** `display` and `csvdisplay`. */

import { formatName, INTERVAL_PARTS, type Member } from "@sppa/core";
import { compileIterated, type Indexing } from "../../compile/indexing.js";
import type { ModelSymbol, SetSymbol } from "../../compile/symbols.js";
import { compareMembers } from "../../compile/truths.js";
import type { Compiled } from "../../compile/typed.js";
import { compileValue } from "../../compile/values.js";
import { csvText } from "../../data/tables/csv-text.js";
import { guarded } from "../../data/tables/formula-guard.js";
import { memberText } from "../../output/c-format.js";
import { positionsWithValue } from "../../output/display.js";
import type { Write } from "../../output/printer.js";
import { type MemberSet, readTuple } from "../../sets/member-set.js";
import { findTuple } from "../../sets/operations.js";
import { attributeOf, componentsOf } from "../../syntax/forms.js";
import type { Reference, Syntax } from "../../syntax/tree.js";
import { familyOf } from "../analysis/command-checks.js";
import { literalName } from "../state/generics.js";
import type { Workspace } from "../state/workspace.js";
import { Layout, type Line, wrapped } from "./layout.js";
import { writerFor } from "./numbers.js";

type Value = Member | boolean | MemberSet;

/** One item, as it is to be shown. `indexing` is what its keys go through. */
interface Column {
  readonly label: string;
  readonly indexing?: Indexing;
  readonly entries: readonly (readonly [key: readonly Member[], value: Value])[];
}

function isSet(value: Value): value is MemberSet {
  return typeof value === "object";
}

function compileLabel({ scope }: Workspace, item: Syntax): () => string {
  const written = scope.source.textOf(item).replace(/\s+/g, " ");
  if (item.kind !== "reference" || item.subscripts.length === 0) return () => written;
  const subscripts = item.subscripts.map((subscript) => runnerOf(compileValue(scope, subscript)));
  return () =>
    literalName(
      item.name,
      subscripts.map((subscript) => subscript() as Member),
    ) + (item.suffix ? `.${item.suffix.name}` : "");
}

function runnerOf(compiled: Compiled): () => Value {
  return (compiled as Exclude<Compiled, { type: "tuple" }>).run;
}

function compileFamily(workspace: Workspace, use: Reference): () => Column[] {
  const { scope, context, values } = workspace;
  const symbol = scope.symbolOf(use) as Exclude<ModelSymbol, { kind: "function" }>;
  const { domain, name } = symbol;
  const suffixes = symbol.kind === "interval" && !use.suffix ? INTERVAL_PARTS : [use.suffix?.name];
  const isData = symbol.kind === "param" || symbol.kind === "set";
  const readers = suffixes.map((suffix) =>
    isData ? (position: number): Value => symbol.valueAt(position, use) : values.reader(use, symbol, suffix),
  );
  return () =>
    readers.map((read, k) => {
      const positions = positionsWithValue(symbol, isData ? context.slots.get(name) : undefined);
      const entries = Array.from(
        positions,
        (position) => [readTuple(domain.members(), position), read(position)] as const,
      );
      return { label: suffixes[k] ? `${name}.${suffixes[k]}` : name, indexing: domain.indexing, entries };
    });
}

function compileColumns(workspace: Workspace, item: Syntax): () => Column[] {
  const { scope } = workspace;
  const family = familyOf(item);
  if (family) return compileFamily(workspace, family);
  if (item.kind !== "each") {
    const [label, value] = [compileLabel(workspace, item), runnerOf(compileValue(scope, item))];
    return () => [{ label: label(), entries: [[[], value()]] }];
  }
  const parts = componentsOf(item.body);
  const [indexing, runners] = compileIterated(scope, item.indexing, () =>
    parts.map((part) => runnerOf(compileValue(scope, part))),
  );
  let lists: [Member[], Value][][] = [];
  const gather = indexing.loop(() => {
    const key = indexing.dummies.map(({ value }) => value);
    for (const [k, run] of runners.entries()) lists[k].push([key, run()]);
    return false;
  });
  return () => {
    lists = parts.map(() => []);
    gather();
    return parts.map((part, k) => ({
      label: scope.source.textOf(part).replace(/\s+/g, " "),
      indexing,
      entries: lists[k],
    }));
  };
}

function setText(label: string, set: MemberSet, width: number): string {
  const words: string[] = [];
  findTuple(
    set,
    (tuple) => !words.push(tuple.length === 1 ? memberText(tuple[0]) : `(${tuple.map(memberText).join(",")})`),
  );
  if (words.length === 0) return `set ${label} := ; # empty\n\n`;
  const lines = wrapped(words, width);
  const isShort = lines.length === 1 && label.length + lines[0].length + "set  := ;".length <= width;
  return `set ${label} :=${isShort ? " " : "\n"}${lines.join("\n")};\n\n`;
}

/** Members are sorted, except those of a set that is declared `ordered` or `circular`. */
function orderOf(
  { scope, analyzer }: Workspace,
  indexing: Indexing | undefined,
): (place: number, a: Member, b: Member) => number {
  const orders = (indexing?.entries ?? []).flatMap(({ dummies, setName = "" }) => {
    const { statement } = analyzer.declarations.get(setName) ?? {};
    const isOrdered = statement?.kind === "set" && attributeOf(statement, "ordered", "circular") !== undefined;
    return dummies.map(() => (isOrdered ? (scope.symbols.get(setName) as SetSymbol).valueAt(0, statement) : undefined));
  });
  return (place, a, b) =>
    (orders[place]?.find([a], 0) ?? 0) - (orders[place]?.find([b], 0) ?? 0) || compareMembers(a, b);
}

function linesOf(columns: readonly Column[], write: (value: Member | boolean) => string): Line[] {
  const lines = new Map<string, Line>();
  for (const [k, { entries }] of columns.entries()) {
    for (const [key, value] of entries) {
      const label = literalName("", key);
      const line = lines.get(label) ?? { key, cells: new Array<string | undefined>(columns.length).fill(undefined) };
      line.cells[k] = write(value as Member);
      lines.set(label, line);
    }
  }
  return [...lines.values()];
}

function groupText(workspace: Workspace, columns: readonly Column[], isCsv: boolean): string {
  const { options } = workspace;
  const layout = new Layout(options, orderOf(workspace, columns[0].indexing));
  const labels = columns.map(({ label }) => label);
  if (isCsv) {
    const lines = layout.sorted(
      linesOf(columns, (value) => (typeof value === "string" ? guarded(value) : `${+value}`)),
    );
    const header = [...(lines[0]?.key ?? []).map((_, k) => `index${k + 1}`), ...labels.map(guarded)];
    const keyOf = ({ key }: Line): Member[] =>
      key.map((member) => (typeof member === "string" ? guarded(member) : member));
    return csvText([header, ...lines.map((line) => [...keyOf(line), ...line.cells])], () => false);
  }
  const lines = linesOf(columns, writerFor(options, "display", memberText));
  if (lines[0]?.key.length !== 0) return layout.text(labels, lines);
  return `${labels.map((label, k) => `${label} = ${lines[0].cells[k]}\n`).join("")}\n`;
}

/** Sets come first. The other items make one list for each number of subscripts. */
export function compileDisplay(workspace: Workspace, items: readonly Syntax[], isCsv: boolean): (write: Write) => void {
  const gatherers = items.map((item) => compileColumns(workspace, item));
  return (write) => {
    const groups = new Map<number, Column[]>();
    for (const column of gatherers.flatMap((gather) => gather())) {
      const { label, entries, indexing } = column;
      const dimension = indexing?.dummies.length ?? 0;
      if (!entries.some(([, value]) => isSet(value))) groups.set(dimension, [...(groups.get(dimension) ?? []), column]);
      for (const [key, value] of entries)
        if (isSet(value)) write(setText(formatName(label, key), value, workspace.options.number("display_width")));
    }
    for (const columns of groups.values()) write(groupText(workspace, columns, isCsv));
  };
}
