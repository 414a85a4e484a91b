import { didYouMean, ModelError } from "@sppa/core";
import { placed } from "../compile/builtins.js";
import { compileEach } from "../compile/indexing.js";
import type { Scope } from "../compile/scope.js";
import { NOUNS } from "../compile/symbols.js";
import { compileMember, compileText, textOf } from "../compile/typed.js";
import { addMember, Supplied } from "../data/supplied.js";
import { BYTE_ORDER_MARK } from "../data/tables/csv-text.js";
import { InputTable } from "../data/tables/input-table.js";
import { OutputTable } from "../data/tables/output-table.js";
import { placeOf } from "../data/tables/sheet.js";
import { MAX_OUTPUT } from "../limits.js";
import type { Write } from "../output/printer.js";
import { ListSet } from "../sets/member-set.js";
import type { Name, StatementOf, TableField } from "../syntax/tree.js";
import { plural } from "../wording.js";
import { assignable } from "./assignments.js";
import type { Context, DataSlot, Step } from "./context.js";
import { compileFileName } from "./file-name.js";

type Input = StatementOf<"tableInput">;
type Output = StatementOf<"tableOutput">;

/** Checks the driver, as early as it is known, and gives the name of the file. */
function compilePath(context: Context, { kind, driver }: Input | Output): () => string {
  const { scope } = context;
  const use = kind === "tableInput" ? "read" : "write";
  const [name, path] = driver.map((argument, at) =>
    at === 1 ? compileFileName(context, argument, use) : compileText(scope, argument),
  );
  const checkDriver = (): void => {
    if (name() !== "CSV")
      throw scope.error(driver[0], `the table driver ${name()} is not supported; save the table as CSV, and use "CSV"`);
    if (driver.length !== 2) throw scope.error(driver[0], 'the "CSV" driver takes one argument, the name of the file');
  };
  if (driver[0].kind === "string") checkDriver();
  return () => {
    checkDriver();
    return path();
  };
}

function columnOf(scope: Scope, { value, column }: TableField): Name {
  if (column) return column;
  if (value.kind === "reference") return value;
  throw scope.error(value, "this needs the name of its column, as in `~ COST`");
}

function inputSlot(context: Context, use: Name, kind: "set" | "param", keyCount: number): DataSlot {
  const { scope } = context;
  const { symbol, slot } = assignable(context, use);
  if (symbol.kind !== kind) throw scope.error(use, `expected ${NOUNS[kind]}, but ${use.name} is ${NOUNS[symbol.kind]}`);
  if (scope.phase === "solved" && context.builtNames.has(use.name)) {
    throw scope.error(use, `a table after \`solve\` cannot change the model; declare ${use.name} after \`solve\` too`);
  }
  const { arity, dimension } = slot.target;
  if (kind === "set" && arity > 0) throw scope.error(use, `${use.name} has subscripts, so a table cannot list it`);
  const needed = kind === "set" ? dimension : arity;
  if (needed === keyCount) return slot;
  throw scope.error(use, `${use.name} needs ${plural(needed, "column")} in [ ], but this table has ${keyCount}`);
}

export function compileTableInput(context: Context, statement: Input): Step {
  const { scope, host, callerNames } = context;
  const { keys, fields, driver } = statement;
  if (statement.indexing) throw scope.error(statement.indexing, "an input table takes no indexing");
  const path = compilePath(context, statement);
  const setSlot = statement.set && inputSlot(context, statement.set, "set", keys.length);
  const parameters = fields.map((field) => {
    const { value } = field;
    if (value.kind !== "reference" || value.subscripts.length > 0 || value.suffix)
      throw scope.error(value, "expected the name of a parameter here");
    return { slot: inputSlot(context, value, "param", keys.length), column: columnOf(scope, field) };
  });
  /** Where the rows go: nowhere if the caller gives that name. */
  const open = (slot: DataSlot): Supplied | undefined => {
    if (callerNames.has(slot.target.name)) return undefined;
    scope.dependencies.change(slot.target.name);
    slot.supplied = copyOf(slot);
    return slot.supplied;
  };

  return () => {
    const file = path();
    const bytes = placed(scope, driver[1], () => {
      if (host?.readFile) return host.readFile(file, scope.source.file);
      throw new ModelError(`cannot read ${file}: this model has no host that reads files`);
    });
    const headings = [...keys, ...parameters.map(({ column }) => column)].map(({ name }) => name);
    const table = new InputTable(bytes, file, headings, (diagnostic) => scope.model.warnings.push(diagnostic));
    const { header, sheet } = table;
    const find = (column: Name, holdsNumbers: boolean): number => {
      const at = table.column(column.name, holdsNumbers);
      if (at !== undefined) return at;
      throw scope.error(column, `${file} has no column ${column.name}${didYouMean(column.name, header.cells)}`);
    };
    const keyColumns = keys.map((column) => find(column, false));
    const targets = parameters.map(({ slot, column }) => ({
      at: find(column, !slot.target.isSymbolic),
      supplied: open(slot),
    }));
    const members = new ListSet(keys.length);
    if (setSlot) open(setSlot)?.add([], members, sheet, placeOf(header, 0));
    for (const record of table.rows.keys()) {
      const key = keyColumns.map((at) => table.subscript(record, at));
      if (setSlot) addMember(setSlot.target.name, members, key, sheet, table.place(record, keyColumns[0]));
      for (const { at, supplied } of targets) if (supplied) table.supply(supplied, key, record, at);
    }
  };
}

/** A table adds to a copy of the data, since one after `solve` is read again for each solve. */
function copyOf({ supplied, target }: DataSlot): Supplied {
  return supplied?.respelled((member) => member) ?? new Supplied(target);
}

export function compileTableOutput(context: Context, statement: Output): Step {
  const { scope, printer } = context;
  const { fields, indexing, driver } = statement;
  const path = compilePath(context, statement);
  const header = fields.map((field) => columnOf(scope, field).name);
  let write: Write;
  // The first bytes of the file depend on all of its text.
  let table: OutputTable;
  const addRows = compileEach(scope, indexing, () => {
    const cells = fields.map(({ value }) => compileMember(scope, value));
    return () => {
      table.add(cells.map((cell) => cell()));
      // The printer refuses this much, which ends the loop.
      if (table.length > MAX_OUTPUT) write(table.take());
    };
  });
  return () => {
    const file = path();
    write = placed(scope, driver[1], () => printer.open(file, false));
    table = new OutputTable(header, textOf);
    addRows();
    const text = table.take();
    // Only where it is needed, since with the mark `glpsol` misses the first heading.
    if (write !== printer.print && /\P{ASCII}/u.test(text)) write(BYTE_ORDER_MARK);
    write(text);
  };
}
