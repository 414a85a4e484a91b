import type { Member } from "@sppa/core";
import { ListSet } from "../sets/member-set.js";
import { type Problems, Source } from "../source.js";
import { skipBlanks } from "../syntax/tokens.js";
import { plural } from "../wording.js";
import { type DataBlock, type DataScanner, findDataBlock, tokenSpan } from "./scanner.js";
import { addMember, type DataLayer, type DataTarget, type Origin } from "./supplied.js";

const REFUSALS: Readonly<Record<string, string>> = {
  load: "give the table as a data file of its own, with the parameters' names as its headings",
  import: "give the table as a data file of its own, with the parameters' names as its headings",
  include: "give that file as another data file",
  namespace: "put each namespace's data in a file of its own",
};
const COMMAND = /\b(?:table|load|import|include|namespace)(?=\s)/y;
/** MathProg's statement of the same name has a direction and a driver. */
const MATHPROG_TABLE = /\b(?:IN|OUT)\s*["']/;

/** Takes Pyomo's own commands out of a data file. `rest` has blanks in their place. */
export function splitPyomoCommands(source: Source, problems: Problems): { tables: DataBlock[]; rest: Source } {
  const { text, file } = source;
  const tables: DataBlock[] = [];
  let rest = "";
  for (let start = skipBlanks(text, 0); start < text.length; ) {
    const block = findDataBlock(source, start);
    COMMAND.lastIndex = start;
    const command = COMMAND.exec(text)?.[0];
    if (command && command !== "table") {
      problems.add(
        source.diagnostic(tokenSpan(source, start), `\`${command}\` is not supported; ${REFUSALS[command]}`),
      );
      // The braces of a namespace would only cause further errors.
      if (command === "namespace") return { tables, rest: new Source("", file) };
    }
    const written = text.slice(start, block.end);
    if (command && !MATHPROG_TABLE.test(written)) {
      if (command === "table") tables.push(block);
      rest += text.slice(rest.length, start) + written.replace(/[^\r\n]/g, " ");
    }
    start = skipBlanks(text, block.end);
  }
  return { tables, rest: rest === "" ? source : new Source(rest + text.slice(rest.length), file) };
}

/** A set or a parameter, and the labels or numbers of the columns that it takes. */
interface Selection {
  readonly target: DataTarget;
  readonly place: number;
  readonly keys: readonly Member[];
  readonly value?: Member;
}

function readLabels(scanner: DataScanner, opener: string, closer: string): Member[] {
  const labels: Member[] = [];
  scanner.expect(opener);
  while (!scanner.accept(closer)) labels.push(scanner.member("a column"));
  return labels;
}

function readSelection(scanner: DataScanner, readTarget: (isSet: boolean) => DataTarget): Selection {
  const place = scanner.start;
  const isSet = scanner.sees(/[\p{L}\d_]+\s*=/uy);
  const target = readTarget(isSet);
  if (isSet && scanner.accept("=")) return { target, place, keys: readLabels(scanner, "{", "}") };
  const keys = scanner.kind === "(" ? readLabels(scanner, "(", ")") : [];
  return { target, place, keys, value: scanner.accept("=") ? readLabels(scanner, "{", "}")[0] : target.name };
}

/** `table Z={A,B} M(A) : A B M := ...`, `table columns=3 M(1)={3} := ...` or `table pi := 3.14`, after `table`. */
export function readPyomoTable(
  scanner: DataScanner,
  readTarget: (isSet: boolean) => DataTarget,
  layer: DataLayer,
  origin: Origin,
): void {
  const { source } = scanner;
  let labels: Member[] = [];
  if (scanner.sees(/columns\s*=/y)) {
    scanner.advance();
    scanner.advance();
    const count = scanner.value;
    if (typeof count !== "number" || !Number.isInteger(count) || count < 1 || count > 10_000) {
      throw scanner.unexpected("the number of columns");
    }
    scanner.advance();
    labels = Array.from({ length: count }, (_, column) => column + 1);
  }
  const selections: Selection[] = [];
  do selections.push(readSelection(scanner, readTarget));
  while (scanner.kind === "member");
  if (scanner.accept(":")) while (scanner.kind !== ":=") labels.push(scanner.member("a column's label or `:=`"));
  scanner.expect(":=");
  if (labels.length === 0) labels = [selections[0].target.name];

  const readers = selections.map(({ target, place, keys, value }) => {
    const { name, arity, dimension } = target;
    const span = tokenSpan(source, place);
    const columnOf = (label: Member): number => {
      if (!labels.includes(label)) throw source.error(span, `this table has no column ${label}`);
      return labels.indexOf(label);
    };
    const wanted = value === undefined ? dimension : arity;
    if (value === undefined && arity > 0)
      throw source.error(span, `${name} has subscripts, so a table cannot list its members`);
    if (keys.length !== wanted)
      throw source.error(span, `${name} takes ${plural(wanted, "column")} here, not ${keys.length}`);
    const columns = keys.map(columnOf);
    const keyOf = (row: Member[]): Member[] => columns.map((column) => row[column]);
    if (value === undefined) {
      const members = new ListSet(dimension);
      layer.of(target).add([], members, origin, place);
      return (row: Member[], places: number[]): void => addMember(name, members, keyOf(row), origin, places[0]);
    }
    const column = columnOf(value);
    return (row: Member[], places: number[]): void => {
      if (row[column] === ".") layer.of(target).leaveOut(keyOf(row), origin, places[column]);
      else layer.of(target).add(keyOf(row), row[column], origin, places[column]);
    };
  });
  while (scanner.kind !== ";") {
    const places: number[] = [];
    const row = labels.map((label) => {
      places.push(scanner.start);
      return scanner.member(`a value in column ${label}`);
    });
    for (const read of readers) read(row, places);
    scanner.accept(",");
  }
}
