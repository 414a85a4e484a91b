/** `expand`: constraints and objectives with their data put in, and the coefficients of variables. */
import { type Expression, ifThenElse, type RowsView, sidesOf, splitLinear } from "@sppa/core";
import type { Write } from "../../output/printer.js";
import type { Reference, Syntax } from "../../syntax/tree.js";
import { type Entry, literalName, nameOfEntry } from "../state/generics.js";
import { type Problem, STANDING } from "../state/problem.js";
import { compileItems } from "../state/problems.js";
import type { Workspace } from "../state/workspace.js";
import { wrapped } from "./layout.js";
import { writerFor } from "./numbers.js";

/** AMPL indents by a tab, which takes this many characters. */
const TAB_WIDTH = 8;

/** A linear form, with the trees that it could not take in. */
interface Terms {
  readonly coefficients: Map<number, number>;
  readonly nonlinear: Expression[];
  readonly constant: number;
}

function entriesIn(
  { components }: Workspace,
  problem: Problem,
  kinds: readonly ("objective" | "constraint")[],
): Entry[] {
  const held = kinds.flatMap((kind) => components.ofKind(kind)).filter((component) => problem.mayHold(component));
  return held.flatMap((component) => {
    const standingAt = problem.standings(component);
    const entries = Array.from({ length: component.size }, (_, position) => ({ component, position }));
    return entries.filter(({ position }) => standingAt(position) === STANDING.in);
  });
}

class Expander {
  private readonly number: (value: number) => string;
  /** By column, the name and the coefficient of each row that has it. */
  private columnsByVariable: Map<number, string[][]> | undefined;

  constructor(private readonly workspace: Workspace) {
    this.number = writerFor(workspace.options, "expand");
  }

  text(entry: Entry): string {
    const { component, position } = entry;
    const { symbol } = component;
    this.workspace.components.build([component]);
    if (component.hasColumns) return this.coefficientsText(entry);
    const sense = "sense" in symbol.span ? symbol.span.sense : symbol.kind === "var" ? "var" : "subject to";
    const body =
      symbol.kind === "constraint"
        ? this.rowWords(component.rows as RowsView, position)
        : this.words(symbol.valueAt(position) as Expression);
    const lines = wrapped(body, this.workspace.options.number("display_width") - TAB_WIDTH, "\t");
    return `${sense} ${nameOfEntry(entry)}${symbol.kind === "var" ? " =" : ":"}\n${lines.join("\n")};\n\n`;
  }

  private termsOf(parts: readonly (readonly [Expression, number])[]): Terms {
    const coefficients = new Map<number, number>();
    const nonlinear: Expression[] = [];
    const sink = {
      addEntry: (column: number, value: number): void =>
        void coefficients.set(column, (coefficients.get(column) ?? 0) + value),
      addNonlinear: (term: Expression): void => void nonlinear.push(term),
    };
    const { columns } = this.workspace.scope.model.view;
    const constant = parts.reduce((total, [part, factor]) => total + splitLinear(part, factor, columns, sink), 0);
    return { coefficients, nonlinear, constant };
  }

  private words(expression: Expression): string[] {
    const { coefficients, nonlinear, constant } = this.termsOf([[expression, 1]]);
    if (nonlinear.length > 0) return `${expression}`.split(" ");
    const { columns } = this.workspace.scope.model.view;
    const terms = [...coefficients]
      .filter(([, value]) => value !== 0)
      .map(([column, value]): [string, number] => {
        const name =
          literalName(columns.blockOf(column).name, columns.subscriptsOf(column)) +
          (columns.blockOf(column).suffix ?? "");
        return [Math.abs(value) === 1 ? name : `${this.number(Math.abs(value))}*${name}`, value];
      });
    if (constant !== 0 || terms.length === 0) terms.push([this.number(Math.abs(constant)), constant]);
    return terms.map(([text, value], at) =>
      at === 0 ? (value < 0 ? `-${text}` : text) : `${value < 0 ? "-" : "+"} ${text}`,
    );
  }

  private rowWords(rows: RowsView, row: number): string[] {
    const condition = rows.conditionOf(row);
    const sides = sidesOf(condition);
    if (rows.conditions.has(row) || sides === undefined) return `${condition}`.split(" ");
    const [lower, upper] = [rows.lower[row], rows.upper[row]];
    const body = this.words(sides.left);
    if (lower === upper) return [...body, `= ${this.number(lower)}`];
    if (upper === Infinity) return [...body, `>= ${this.number(lower)}`];
    return [...(lower > -Infinity ? [`${this.number(lower)} <=`] : []), ...body, `<= ${this.number(upper)}`];
  }

  private partsOf({ component: { symbol, rows }, position }: Entry): [Expression, number][] {
    if (symbol.kind !== "constraint") return [[symbol.valueAt(position) as Expression, 1]];
    const condition = (rows as RowsView).conditionOf(position);
    const sides = sidesOf(condition);
    if (sides === undefined) return [[ifThenElse(condition, 1, 0), 1]];
    return sides.right
      ? [
          [sides.left, 1],
          [sides.right, -1],
        ]
      : [[sides.left, 1]];
  }

  private coefficientsText(entry: Entry): string {
    const { workspace } = this;
    this.columnsByVariable ??= this.transposed(
      entriesIn(workspace, workspace.problems.current, ["constraint", "objective"]),
    );
    const lines = this.columnsByVariable.get(entry.component.firstColumn + entry.position) ?? [];
    const width = lines.reduce((most, [name]) => Math.max(most, name.length), 0);
    return `Coefficients of ${nameOfEntry(entry)}:\n${lines.map(([name, text]) => `\t${name.padEnd(width)}  ${text}\n`).join("")}\n`;
  }

  private transposed(users: readonly Entry[]): Map<number, string[][]> {
    this.workspace.components.build([...new Set(users.map(({ component }) => component))]);
    const byColumn = new Map<number, string[][]>();
    for (const user of users) {
      const { coefficients, nonlinear } = this.termsOf(this.partsOf(user));
      const curved = new Set(nonlinear.flatMap((term) => term.variables().map(({ column }) => column)));
      for (const column of new Set([...coefficients.keys(), ...curved])) {
        const line = [
          nameOfEntry(user),
          this.number(coefficients.get(column) ?? 0) + (curved.has(column) ? " + nonlinear" : ""),
        ];
        if (!byColumn.get(column)?.push(line)) byColumn.set(column, [line]);
      }
    }
    return byColumn;
  }
}

export function compileExpand(workspace: Workspace, items: readonly Syntax[]): (write: Write) => void {
  const { scope, problems, values } = workspace;
  const ofProblem = (problem: Problem): Entry[] => entriesIn(workspace, problem, ["objective", "constraint"]);
  let entries: Entry[][] = [];
  const gather = compileItems(scope, items, (item) => {
    const use = item as Reference;
    const { kind, domain } = scope.symbolOf(use);
    const locate = use.subscripts.length > 0 ? domain.locator(use) : undefined;
    const entryAt = values.entriesOf(use.name);
    return () => {
      for (const position of locate ? [locate()] : new Array(domain.members().size).keys())
        entries.push(kind === "problem" ? ofProblem(problems.at(use.name, position)) : [entryAt(position)]);
    };
  });
  return (write) => {
    entries = items.length === 0 ? [ofProblem(problems.current)] : [];
    gather();
    const expander = new Expander(workspace);
    for (const entry of entries.flat()) write(expander.text(entry));
  };
}
