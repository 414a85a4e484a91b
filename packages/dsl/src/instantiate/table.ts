import { didYouMean, type Member, ModelError } from "@sppa/core";
import { driverFault, isSkipped, isWorkbookDriver } from "../analysis/tables.js";
import { placed } from "../compile/builtins.js";
import { compileEach } from "../compile/indexing.js";
import { compileMember, compileText, textOf } from "../compile/typed.js";
import { addMember, Supplied } from "../data/supplied.js";
import { BYTE_ORDER_MARK } from "../data/tables/csv-text.js";
import { InputTable } from "../data/tables/input-table.js";
import { OutputTable } from "../data/tables/output-table.js";
import { placeOf } from "../data/tables/sheet.js";
import { MAX_OUTPUT, MAX_SHEET_ROWS } from "../limits.js";
import { ListSet } from "../sets/member-set.js";
import type { Name, Reference, StatementOf, TableField } from "../syntax/tree.js";
import { withCommas } from "../wording.js";
import type { Context, DataSlot, Step } from "./context.js";
import { compileFileName } from "./file-name.js";

type Input = StatementOf<"tableInput">;
type Output = StatementOf<"tableOutput">;

interface Target {
  readonly file: string;
  /** Present for a workbook. */
  readonly sheet?: string;
}

/** Checks the driver, and gives what it names. */
function compileTarget(context: Context, statement: Input | Output): () => Target {
  const { scope } = context;
  const { kind, driver } = statement;
  const isOutput = kind === "tableOutput";
  const [name, path, sheet] = driver.map((argument, at) =>
    at === 1 ? compileFileName(context, argument, isOutput ? "write" : "read") : compileText(scope, argument),
  );
  return () => {
    const fault = driverFault(name(), driver, isOutput);
    if (fault) throw scope.error(driver[0], fault);
    const file = path();
    return { file, sheet: isWorkbookDriver(name()) ? (sheet?.() ?? statement.name) : undefined };
  };
}

function columnOf({ value, column }: TableField): Name {
  return column ?? (value as Reference);
}

export function compileTableInput(context: Context, statement: Input): Step {
  const { scope, host, callerNames } = context;
  const { keys, fields, driver } = statement;
  const target = compileTarget(context, statement);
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
    const { file } = target();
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
  const target = compileTarget(context, statement);
  const header = fields.map((field) => columnOf(field).name);
  let addRow: (cells: Member[]) => void;
  const addRows = compileEach(scope, indexing, () => {
    const cells = fields.map(({ value }) => compileMember(scope, value));
    return () => addRow(cells.map((cell) => cell()));
  });
  const writeSheet = (file: string, name: string): void => {
    const rows: Member[][] = [];
    addRow = (cells) => {
      if (rows.push(cells) > MAX_SHEET_ROWS)
        throw scope.error(driver[1], `a sheet holds at most ${withCommas(MAX_SHEET_ROWS)} rows; write CSV instead`);
    };
    addRows();
    placed(scope, driver[1], () => printer.addSheet(file, { name, headings: header, rows }));
  };
  const writeCsv = (file: string): void => {
    const write = placed(scope, driver[1], () => printer.open(file, false));
    // The first bytes of the file depend on all of its text.
    const table = new OutputTable(header, textOf);
    addRow = (cells) => {
      table.add(cells);
      // The printer refuses this much, which ends the loop.
      if (table.length > MAX_OUTPUT) write(table.take());
    };
    addRows();
    const text = table.take();
    // Only where it is needed, since with the mark `glpsol` misses the first heading.
    if (write !== printer.print && /\P{ASCII}/u.test(text)) write(BYTE_ORDER_MARK);
    write(text);
  };
  return () => {
    const { file, sheet } = target();
    if (sheet === undefined) writeCsv(file);
    else writeSheet(file, sheet);
  };
}
