/** AMPL's `.nl` format, as text. It has no place for names, so they stand in comments and in files of their own. */
import { type Model, ModelError } from "@sppa/core";
import type { Export, SmoothRows } from "../format.js";
import { encoded, hashComment } from "../text.js";
import { columnName } from "../wording.js";
import { type Formula, OPCODES, reachedFrom, type Sum } from "./nl-formula.js";
import { GROUPS, Layout } from "./nl-layout.js";
import { mostBytes, type NlNames, nlNames } from "./nl-names.js";
import { nlNotes } from "./nl-notes.js";
import { type NonlinearProgram, smoothProgram } from "./nl-program.js";
import { reformulatedProgram } from "./nl-reformulated.js";

const PLUS = 0;
const NEGATE = 16;
const SUM_OF_LIST = 54;
/** The codes that say which bounds a line gives. */
const BOUNDS = { both: 0, upper: 1, lower: 2, none: 3, equal: 4 } as const;

function comment(text: string): string {
  return `\t${hashComment(text)}\n`;
}

function isWritable(formula: Formula): boolean {
  return formula.kind !== "sum" || [formula.constant, ...Array.from(formula.weights)].every(Number.isFinite);
}

function requireFinite(model: Model, program: NonlinearProgram, layout: Layout): void {
  const { offset, cost, rowLower, rowUpper, rowStart, entryValue } = program.linear;
  const cause = "has a number that is infinite or too large for floating point";
  const sound = layout.formulas.every(isWritable);
  const isSound = (part?: Formula): boolean => sound || !part || reachedFrom([part]).every(isWritable);
  if (!(Number.isFinite(offset) && cost.every(Number.isFinite) && isSound(program.objectivePart)))
    throw new ModelError(`the objective ${cause}`, model.objective?.location);
  for (let row = 0; row < rowLower.length; row++) {
    let finite = rowLower[row] < Infinity && rowUpper[row] > -Infinity && isSound(program.rowParts.get(row));
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) finite &&= Number.isFinite(entryValue[k]);
    if (finite) continue;
    const { name, location } = program.originOf(row);
    throw new ModelError(`${name} ${cause}`, location);
  }
}

/** Readers need a variable, so a model without one gets one, fixed at 0. */
function withVariable(program: NonlinearProgram): NonlinearProgram {
  if (program.linear.cost.length > 0) return program;
  const zero = new Float64Array(1);
  const column = { cost: zero, columnLower: zero, columnUpper: zero, integer: new Uint8Array(1) };
  return { ...program, linear: { ...program.linear, ...column } };
}

/** A sum in prefix notation, as lines and the formulas that stand between them. */
function sumParts({ args, weights, constant }: Sum): (string | Formula)[] {
  const hasConstant = constant !== 0 || args.length === 0;
  const count = hasConstant ? args.length + 1 : args.length;
  const parts: (string | Formula)[] = [];
  if (count === 2) parts.push(`o${PLUS}\n`);
  if (count > 2) parts.push(`o${SUM_OF_LIST}\n${count}\n`);
  for (const [k, arg] of args.entries()) {
    if (weights[k] !== 1) parts.push(weights[k] === -1 ? `o${NEGATE}\n` : `o${OPCODES.times}\nn${weights[k]}\n`);
    parts.push(arg);
  }
  if (hasConstant) parts.push(`n${constant}\n`);
  return parts;
}

function* formulaLines(root: Formula, { positionOf, defined }: Layout): Generator<string> {
  const pending: (string | Formula)[] = [root];
  for (let part = pending.pop(); part !== undefined; part = pending.pop()) {
    if (typeof part === "string") yield part;
    else if (part.kind === "column") yield `v${positionOf[part.column]}\n`;
    else if (part !== root && defined.has(part)) yield `v${defined.get(part)}\n`;
    else {
      const inner = part.kind === "sum" ? sumParts(part) : [`o${OPCODES[part.operator]}\n`, ...part.args];
      for (let k = inner.length - 1; k >= 0; k--) pending.push(inner[k]);
    }
  }
}

function range(lower: number, upper: number): string {
  if (lower === upper) return `${BOUNDS.equal} ${lower}`;
  if (lower === -Infinity) return upper === Infinity ? `${BOUNDS.none}` : `${BOUNDS.upper} ${upper}`;
  return upper === Infinity ? `${BOUNDS.lower} ${lower}` : `${BOUNDS.both} ${lower} ${upper}`;
}

function header(
  model: Model,
  program: NonlinearProgram,
  layout: Layout,
  names: NlNames,
  nonzeros: readonly number[],
): string {
  const { rowLower, rowUpper } = program.linear;
  const counts = layout.columnCounts;
  let ranges = 0;
  let equations = 0;
  for (let row = 0; row < rowLower.length; row++) {
    if (rowLower[row] === rowUpper[row]) equations++;
    else if (rowLower[row] > -Infinity && rowUpper[row] < Infinity) ranges++;
  }
  const inBoth = layout.columnsBefore(GROUPS.rows);
  const inRows = layout.columnsBefore(GROUPS.objective);
  const inAny = layout.columnsBefore(GROUPS.linear);
  const discrete = [GROUPS.binary, GROUPS.integer, GROUPS.bothInteger, GROUPS.rowsInteger, GROUPS.objectiveInteger];
  const sizes = [layout.columns.length, rowLower.length, model.objective ? 1 : 0, ranges, equations];
  const lines: [readonly number[], string][] = [
    [sizes, "variables, constraints, objectives, ranges, equations"],
    [[program.rowParts.size, program.objectivePart ? 1 : 0], "nonlinear constraints, objectives"],
    [[0, 0], "network constraints: nonlinear, linear"],
    // Each count reaches up to the last such variable, so the objective's may include those of the rows.
    [[inRows, inAny > inRows ? inAny : inBoth, inBoth], "nonlinear variables in constraints, objectives, both"],
    [[0, 0, 0, 1], "linear network variables; functions; arithmetic, flags"],
    [discrete.map((group) => counts[group]), "discrete variables: binary, integer, nonlinear (b, c, o)"],
    [nonzeros, "nonzeros in the Jacobian, the gradient"],
    [[mostBytes(names.rows), mostBytes(names.columns)], "longest names: constraints, variables"],
    [[...layout.definedCounts, 0, 0], "common expressions: b, c, o, c1, o1"],
  ];
  return `g3 1 1 0${comment("written by sppa")}${lines.map(([numbers, text]) => ` ${numbers.join(" ")}${comment(text)}`).join("")}`;
}

function* segments(model: Model, program: NonlinearProgram, layout: Layout, names: NlNames): Generator<string> {
  const { linear, rowParts, objectivePart } = program;
  const { columns } = model.view;
  const gradient = layout.objectiveEntries();
  const lengths = new Int32Array(layout.columns.length);
  for (const row of layout.rows) for (const [position] of layout.rowEntries(row)) lengths[position]++;
  yield header(model, program, layout, names, [lengths.reduce((total, length) => total + length, 0), gradient.length]);

  for (const [formula, number] of layout.defined) {
    yield `V${number} 0 0\n`;
    yield* formulaLines(formula, layout);
  }
  for (const [position, row] of layout.rows.entries()) {
    const part = rowParts.get(row);
    yield `C${position}${comment(program.originOf(row).name)}`;
    yield* part ? formulaLines(part, layout) : ["n0\n"];
  }
  if (model.objective) {
    yield `O0 ${linear.sense === "maximize" ? 1 : 0}${comment(model.objective.name)}`;
    if (!objectivePart || linear.offset !== 0) yield `${objectivePart ? `o${PLUS}\n` : ""}n${linear.offset}\n`;
    if (objectivePart) yield* formulaLines(objectivePart, layout);
  }

  const starts = layout.columns.filter((column) => columns.start.has(column));
  if (starts.length > 0) yield `x${starts.length}${comment("start values")}`;
  for (const column of starts) yield `${layout.positionOf[column]} ${columns.start.get(column)}\n`;
  if (layout.rows.length > 0) yield `r${comment("bounds of the constraints")}`;
  for (const row of layout.rows) yield `${range(linear.rowLower[row], linear.rowUpper[row])}\n`;
  yield `b${comment("bounds of the variables")}`;
  for (const column of layout.columns) {
    yield range(linear.columnLower[column], linear.columnUpper[column]) + comment(columnName(model, column));
  }

  yield `k${lengths.length - 1}${comment("where each column of the Jacobian ends")}`;
  for (let position = 0, end = 0; position < lengths.length - 1; position++) {
    end += lengths[position];
    yield `${end}\n`;
  }
  for (const [position, row] of layout.rows.entries()) yield* entryLines(`J${position}`, layout.rowEntries(row));
  yield* entryLines("G0", gradient);
}

function* entryLines(heading: string, entries: readonly [number, number][]): Generator<string> {
  if (entries.length > 0) yield `${heading} ${entries.length}\n`;
  for (const [position, coefficient] of entries) yield `${position} ${coefficient}\n`;
}

function* lines(texts: Iterable<string>): Generator<string> {
  for (const text of texts) yield `${text}\n`;
}

export function write(model: Model, reformulate: () => SmoothRows): Export {
  const program = withVariable(smoothProgram(model) ?? reformulatedProgram(model, reformulate()));
  const layout = new Layout(program);
  requireFinite(model, program, layout);
  const names = nlNames(model, program, layout);
  const companions = [
    { ending: ".col", bytes: encoded(lines(names.columns)) },
    { ending: ".row", bytes: encoded(lines(names.rows)) },
  ];
  const { integer, columnLower, columnUpper } = program.linear;
  const hasIntegers = integer.some((isInteger, column) => isInteger && columnLower[column] < columnUpper[column]);
  const isLinear = program.rowParts.size === 0 && !program.objectivePart;
  return {
    bytes: encoded(segments(model, program, layout, names)),
    ...nlNotes(model, program),
    layout: { columns: layout.columns, isLinear, hasIntegers },
    companions,
  };
}
