/** An instantiated model in the modeling language, as scalar declarations that need no data. */
import {
  asPrecedence,
  type ColumnsView,
  type Condition,
  INTERVAL_PARTS,
  type IntervalVar,
  Model,
  OPTION_NAMES,
  solvedObjectivesOf,
  spellOption,
  suffixPhrasesOf,
} from "@sppa/core";
import type { Export } from "../format.js";
import { encoded } from "../text.js";
import { FLAT_HEADING } from "../wording.js";
import { FlatNames, statement } from "./flat-names.js";
import { FlatPrinter } from "./flat-printer.js";
import { type Survey, survey } from "./flat-survey.js";

function attributesOf(columns: ColumnsView, column: number): string {
  const lower = columns.lower[column];
  const upper = columns.upper[column];
  const fixed = columns.fixed.get(column);
  const binary = columns.integer[column] === 1 && lower === 0 && upper === 1;
  // MathProg takes no bounds beside a fixed value, so they stay only where that value breaks them.
  const bounded = !binary && !(fixed !== undefined && lower <= fixed && fixed <= upper);
  const choices = columns.choices.get(column);
  const attributes = [
    binary && " binary",
    !binary && columns.integer[column] === 1 && " integer",
    bounded && lower > -Infinity && ` >= ${lower}`,
    bounded && upper < Infinity && ` <= ${upper}`,
    choices && (choices.length > 0 ? ` in {${choices.join(", ")}}` : " in 1..0"),
    columns.start.has(column) && ` := ${columns.start.get(column)}`,
    fixed !== undefined && ` = ${fixed}`,
  ];
  return attributes.filter(Boolean).join(",");
}

/** What stands before the size of a sum's term at `position`. */
function signed(value: number, position: number): string {
  if (position === 0) return value < 0 ? "-" : "";
  return value < 0 ? " - " : " + ";
}

function bounded(lower: number, body: string, upper: number): string {
  if (lower === upper) return `${body} = ${lower}`;
  if (lower === -Infinity) return `${body} <= ${upper}`;
  return upper === Infinity ? `${body} >= ${lower}` : `${lower} <= ${body} <= ${upper}`;
}

/** An `and` or an `or` of one condition is printed as that condition. */
function unwrapped(condition: Condition): Condition {
  let inner = condition;
  while ((inner.kind === "and" || inner.kind === "or") && inner.args.length === 1) inner = inner.args[0];
  return inner;
}

class FlatWriter {
  private readonly names: FlatNames;
  private readonly columnNames: string[];
  private readonly printer: FlatPrinter;
  /** The rows that the declarations of intervals bring back by themselves, as text. */
  private readonly implied = new Set<string>();

  constructor(
    private readonly model: Model,
    surveyed: Survey,
  ) {
    const { declarations, columns } = model.view;
    const scalars = [...declarations.values()].filter(({ family }) => family.space.dimension === 0);
    const objectives = solvedObjectivesOf(model).map(({ name }) => name);
    const kept = [...scalars.map(({ family }) => family.name), ...objectives, ...surveyed.blackBoxes];
    this.names = new FlatNames(kept, surveyed.intrinsics);
    this.columnNames = new Array(columns.count);
    this.printer = new FlatPrinter(this.names, this.columnNames, surveyed);
  }

  *lines(): Generator<string> {
    const { options, view } = this.model;
    const { printer } = this;
    yield `${FLAT_HEADING}\n`;
    for (const name of OPTION_NAMES)
      if (options[name] !== undefined && name !== "objective")
        yield statement(`option ${spellOption(name, "_")} ${options[name]}`);
    yield* this.variables();
    for (const definition of view.definitions) {
      printer.print(definition);
      yield* printer.pending.splice(0);
    }
    for (const objective of solvedObjectivesOf(this.model)) {
      const { expr } = objective;
      const name = this.names.claim(objective.name);
      const text =
        expr.kind === "linear" ? this.linear(expr.columns, expr.coefficients, expr.constant) : printer.print(expr);
      yield* printer.pending.splice(0);
      yield statement(`${objective.sense} ${name}${suffixPhrasesOf(objective)}: ${text}`, name, objective.name);
    }
    yield* this.constraints();
    yield "end;\n";
  }

  private *variables(): Generator<string> {
    const { columns } = this.model.view;
    for (const { name: family, first, space, suffix } of columns.blocks) {
      if (suffix === ".start")
        for (const interval of this.model.view.family("interval", family)) yield* this.interval(interval);
      if (suffix !== undefined) continue;
      for (let column = first; column < first + space.size; column++) {
        const original = columns.nameOf(column);
        const name = this.names.claim(original);
        this.columnNames[column] = name;
        yield statement(`var ${name}${attributesOf(columns, column)}`, name, original);
      }
    }
  }

  /** The declaration, its start and fixed values, and as constraints whichever bounds it does not give. */
  private *interval(interval: IntervalVar): Generator<string> {
    const { start, end, length, optional } = interval;
    const name = this.names.claim(interval.name);
    const within = [Math.ceil(start.lower), Math.floor(end.upper)] as const;
    const lengths = [Math.max(0, Math.ceil(interval.shortest)), Math.floor(length.upper)] as const;
    const attributes = `in [${within.join(", ")}], length [${lengths.join(", ")}]${optional ? ", optional" : ""}`;
    yield statement(`interval ${name} ${attributes}`, name, interval.name);

    const alone = new Model();
    const declared = alone.interval(interval.name, { within, length: lengths, optional });
    for (const condition of alone.view.rows.conditions.values()) this.implied.add(String(condition));
    for (const part of INTERVAL_PARTS) {
      const { column, table } = interval[part];
      this.columnNames[column] = `${name}.${part}`;
      if (table.start.has(column)) yield statement(`let ${name}.${part} := ${table.start.get(column)}`);
      if (table.fixed.has(column)) yield statement(`fix ${name}.${part} := ${table.fixed.get(column)}`);
      const [lower, upper] = [table.lower[column], table.upper[column]];
      if (lower <= declared[part].lower && upper >= declared[part].upper) continue;
      const row = this.names.invent(`${name}_${part}_bounds`);
      yield statement(`s.t. ${row}: ${bounded(lower, `${name}.${part}`, upper)}`);
    }
  }

  private *constraints(): Generator<string> {
    const { rows, columns } = this.model.view;
    for (let row = 0; row < rows.count; row++) {
      if (rows.inactive.has(row)) continue;
      const condition = rows.conditions.get(row);
      if (rows.blockOf(row).suffix !== undefined && this.implied.has(String(condition))) continue;
      const original = rows.nameOf(row);
      const name = this.names.claim(original);
      let text: string;
      if (condition) {
        text = this.printer.print(condition);
        yield* this.printer.pending.splice(0);
        // As a whole constraint, this relation would be read as a precedence, which absent intervals escape.
        const inner = unwrapped(condition);
        if (rows.hasOptionalIntervals && asPrecedence(inner, columns) !== inner) text = `not (not (${text}))`;
      } else {
        const from = rows.rowStart[row];
        const to = rows.rowStart[row + 1];
        const body = this.linear(rows.entryColumn.subarray(from, to), rows.entryValue.subarray(from, to));
        text = bounded(rows.lower[row], body, rows.upper[row]);
      }
      yield statement(`s.t. ${name}: ${text}`, name, original);
    }
  }

  private linear(columns: ArrayLike<number>, coefficients: ArrayLike<number>, constant = 0): string {
    const terms = Array.from(columns, (column, k) => {
      const size = Math.abs(coefficients[k]);
      return `${signed(coefficients[k], k)}${size === 1 ? "" : `${size}*`}${this.columnNames[column]}`;
    });
    if (constant !== 0 || terms.length === 0) terms.push(signed(constant, terms.length) + Math.abs(constant));
    return terms.join("");
  }
}

export function write(model: Model): Export {
  const writer = new FlatWriter(model, survey(model));
  return { bytes: encoded(writer.lines()), notes: [] };
}
