/** AMPL's `.nl` format, as text and in binary. The model has the file's variables and constraints first, in its order. */
import {
  type Condition,
  constant,
  type Expression,
  type Model,
  ModelError,
  max,
  min,
  NameList,
  OBJECTIVE_SUFFIXES,
  type Objective,
  sum,
} from "@sppa/core";
import { Columns, FileModel, type OrderedSet, relationOf, type Terms } from "../file-model.js";
import { type ModelFile, Place } from "../reading.js";
import { HEADER_LINES, headerLength, isBinary, type NlHeader, readHeader, textOf } from "./nl-header.js";
import { asCondition, asNumber, type Operand } from "./nl-operators.js";
import { type Formula, NlSegments, type Range } from "./nl-segments.js";
import { BinaryStream, TextStream } from "./nl-stream.js";

const NO_TERMS: Terms = { columns: [], coefficients: [] };

function readSegments(source: ModelFile, place: Place): { header: NlHeader; segments: NlSegments } {
  const text = textOf(source, place);
  const lines = text.split("\n", HEADER_LINES);
  const header = readHeader(lines, place);
  if (Math.max(header.columns, header.rows) > source.bytes.length)
    throw place.error("the header counts more than a file of this size can hold; is it cut off?", 2);
  const binary = isBinary(source)
    ? new BinaryStream(source.bytes, headerLength(source.bytes), header.isLittleEndian, place)
    : undefined;
  if (binary) place.line = 0;
  const segments = new NlSegments(binary ?? new TextStream(text, lines.join("\n").length + 1, place), header, place);
  try {
    segments.read();
  } catch (error) {
    throw binary && error instanceof ModelError
      ? place.error(`${error.diagnostics[0].message} (at byte ${binary.offset})`)
      : error;
  }
  return { header, segments };
}

/** The names in the file beside, if it has as many as are wanted. */
function namesIn(source: ModelFile, ending: string, count: number, place: Place): string[] | undefined {
  const names = source
    .companion?.(ending)
    ?.split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter((line) => line !== "");
  if (names === undefined || names.length === count) return names;
  place.warn(
    ending,
    () => `the ${ending} file has ${names.length} names where ${count} are needed, so it is not used`,
    0,
  );
  return undefined;
}

function columnsOf(
  { columns: count, integerRuns, binaryRun }: NlHeader,
  bounds: readonly Range[],
  names?: readonly string[],
): Columns {
  const columns = new Columns();
  for (let column = 0; column < count; column++) {
    const isBinaryColumn = column >= binaryRun[0] && column < binaryRun[1];
    columns.names.addDistinct(names?.[column] ?? `v${column}`);
    columns.lower.push(Math.max(bounds[column].lower, isBinaryColumn ? 0 : -Infinity));
    columns.upper.push(Math.min(bounds[column].upper, isBinaryColumn ? 1 : Infinity));
  }
  for (const [from, end] of integerRuns) for (let column = from; column < end; column++) columns.integer.add(column);
  return columns;
}

/** `sosno` numbers the sets, and is negative for those of order 2. `ref` gives the weights. */
function orderedSetsOf({ suffixes }: NlSegments): OrderedSet[] {
  const sets = new Map<number, OrderedSet>();
  for (const [column, number] of suffixes.get("variable sosno") ?? []) {
    if (number === 0) continue;
    const set = sets.get(number) ?? { name: `sos${sets.size + 1}`, order: number > 0 ? 1 : 2, members: [], line: 0 };
    set.members.push({ column, weight: suffixes.get("variable ref")?.get(column) ?? 0 });
    sets.set(number, set);
  }
  return [...sets.values()];
}

class Trees {
  private readonly defined = new Map<number, Expression>();

  constructor(
    private readonly built: FileModel,
    { formulas, terms }: NlSegments,
    private readonly place: Place,
  ) {
    for (const [index, formula] of formulas.V) {
      const { columns, coefficients } = terms.V.get(index) as Terms;
      const linear = columns.map((variable, k) => this.variable(variable).times(coefficients[k]));
      const rest = asNumber(this.of(formula));
      this.defined.set(index, linear.length > 0 ? sum([...linear, rest]) : rest);
    }
  }

  of({ tokens, line }: Formula): Operand {
    const stack: Operand[] = [];
    try {
      for (const token of tokens.toReversed()) {
        if (typeof token === "number") stack.push(constant(token));
        else if ("variable" in token) stack.push(this.variable(token.variable));
        else stack.push(token.operator.build(stack.splice(-token.arity).reverse()));
      }
    } catch (error) {
      throw error instanceof ModelError ? this.place.error(error.diagnostics[0].message, line) : error;
    }
    return stack[0];
  }

  /** The formula and the terms, of which those that only mark a nonlinear variable are left out. */
  sumOf(formula: Formula, { columns, coefficients }: Terms = NO_TERMS): Expression {
    const terms = {
      columns: columns.filter((_, k) => coefficients[k] !== 0),
      coefficients: coefficients.filter((value) => value !== 0),
    };
    const rest = asNumber(this.of(formula));
    if (rest.kind === "constant") return this.built.linear(terms, rest.value);
    return terms.columns.length > 0 ? sum([rest, this.built.linear(terms)]) : rest;
  }

  private variable(index: number): Expression {
    return this.defined.get(index) ?? this.built.variable(index);
  }
}

/** `rate` is 0 unless the column is at a bound: at the lower it may be positive, and at the upper negative. */
function complementarity(built: FileModel, column: number, rate: Expression): Condition {
  const x = built.variable(column);
  const belowUpper = x.upper < Infinity ? max(x.minus(x.upper), rate) : rate;
  return (x.lower > -Infinity ? min(x.minus(x.lower), belowUpper) : belowUpper).eq(0);
}

function addRows(built: FileModel, { formulas, terms, ranges }: NlSegments, trees: Trees): void {
  for (const [row, { lower, upper, complements }] of (ranges.r ?? []).entries()) {
    const formula = formulas.C.get(row) as Formula;
    const [first] = formula.tokens;
    const linear = terms.J.get(row) ?? NO_TERMS;
    if (complements !== undefined)
      built.rows.addCondition(complementarity(built, complements, trees.sumOf(formula, linear)));
    else if (typeof first === "number" && Number.isFinite(first))
      built.addLinearRow(linear, lower - first, upper - first);
    else if (lower === -Infinity && upper === Infinity) built.addLinearRow(NO_TERMS, lower, upper);
    else built.rows.addCondition(relationOf(trees.sumOf(formula, linear), lower, upper));
  }
  for (let row = 0; row < formulas.L.size; row++)
    built.rows.addCondition(asCondition(trees.of(formulas.L.get(row) as Formula)));
}

function objectiveOf(
  { formulas, terms, maximized, suffixes }: NlSegments,
  trees: Trees,
  index: number,
  name: string,
): Objective {
  const options = Object.entries(OBJECTIVE_SUFFIXES).flatMap(([option, suffix]) => {
    const value = suffixes.get(`objective ${suffix}`)?.get(index);
    return value === undefined ? [] : [[option, value]];
  });
  const expr = trees.sumOf(formulas.O.get(index) as Formula, terms.G.get(index));
  return { name, sense: maximized.has(index) ? "maximize" : "minimize", expr, ...Object.fromEntries(options) };
}

export function read(source: ModelFile): Model {
  const place = new Place(source.file);
  const { header, segments } = readSegments(source, place);
  const columns = columnsOf(header, segments.ranges.b ?? [], namesIn(source, ".col", header.columns, place));
  const built = new FileModel(place, columns, orderedSetsOf(segments));
  for (const [k, column] of segments.start.columns.entries()) built.setStart(column, segments.start.coefficients[k]);
  const trees = new Trees(built, segments, place);
  addRows(built, segments, trees);
  const rows = header.rows + header.logicalRows;
  const given = namesIn(source, ".row", rows + header.objectives, place);
  const rowNames = new NameList();
  for (let row = 0; row < rows; row++) rowNames.addDistinct(given?.[row] ?? `c${row}`);
  const objectives = Array.from({ length: header.objectives }, (_, k) =>
    objectiveOf(segments, trees, k, given?.[rows + k] ?? `o${k}`),
  );
  return built.finish(rowNames, objectives);
}
