import { didYouMean, ModelError } from "@sppa/core";
import { driverFault, isSkipped } from "../analysis/tables.js";
import { placed } from "../compile/builtins.js";
import { compileEach } from "../compile/indexing.js";
import { compileMember, compileText, textOf } from "../compile/typed.js";
import { addMember, Supplied } from "../data/supplied.js";
import { BYTE_ORDER_MARK } from "../data/tables/csv-text.js";
import { InputTable } from "../data/tables/input-table.js";
import { OutputTable } from "../data/tables/output-table.js";
import { placeOf } from "../data/tables/sheet.js";
import { MAX_OUTPUT } from "../limits.js";
import type { Write } from "../output/printer.js";
import { ListSet } from "../sets/member-set.js";
import type { Name, Reference, StatementOf, TableField } from "../syntax/tree.js";
import type { Context, DataSlot, Step } from "./context.js";
import { compileFileName } from "./file-name.js";

type Input = StatementOf<"tableInput">;
type Output = StatementOf<"tableOutput">;

/** Checks the driver and gives the name of the file. */
function compilePath(context: Context, { kind, driver }: Input | Output): () => string {
  const { scope } = context;
  const use = kind === "tableInput" ? "read" : "write";
  const [name, path] = driver.map((argument, at) =>
    at === 1 ? compileFileName(context, argument, use) : compileText(scope, argument),
  );
  return () => {
    const fault = driverFault(name(), driver);
    if (fault) throw scope.error(driver[0], fault);
    return path();
  };
}

function columnOf({ value, column }: TableField): Name {
  return column ?? (value as Reference);
}

export function compileTableInput(context: Context, statement: Input): Step {
  const { scope, host, callerNames } = context;
  const { keys, fields, driver } = statement;
  const path = compilePath(context, statement);
  const slotOf = ({ name }: Name): DataSlot => context.slots.get(name) as DataSlot;
  const setSlot = statement.set && slotOf(statement.set);
  const parameters = fields.map((field) => ({ slot: slotOf(field.value as Reference), column: columnOf(field) }));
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
      isHeld: slot.isHeld,
    }));
    const members = new ListSet(keys.length);
    if (setSlot) open(setSlot)?.add([], members, sheet, placeOf(header, 0));
    for (const record of table.rows.keys()) {
      const key = keyColumns.map((at) => table.subscript(record, at));
      if (setSlot) addMember(setSlot.target.name, members, key, sheet, table.place(record, keyColumns[0]));
      for (const { at, supplied, isHeld } of targets)
        if (supplied && !isHeld?.(key)) table.supply(supplied, key, record, at);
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
  if (isSkipped(statement)) return () => {};
  const path = compilePath(context, statement);
  const header = fields.map((field) => columnOf(field).name);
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
