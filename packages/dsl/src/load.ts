import {
  type DataObject,
  type Diagnostic,
  describeValue,
  type Host,
  type Model,
  type ModelData,
  ModelError,
  type Simulator,
} from "@sppa/core";
import { analyzeStatements } from "./analysis/analyze.js";
import { readBlocks, targetLookup } from "./analysis/data.js";
import { type DataFile, openDataFiles } from "./data/data-file.js";
import { decodeText } from "./data/decode.js";
import type { DocumentReader } from "./data/documents.js";
import { splitPyomoCommands } from "./data/pyomo.js";
import { Findings } from "./findings.js";
import { instantiate, type Recipe } from "./instantiate/instantiate.js";
import type { DataSources } from "./instantiate/supply.js";
import { JoinedSource } from "./joined-source.js";
import type { Script } from "./script/script.js";
import { Source } from "./source.js";
import { givesData } from "./syntax/forms.js";
import { type ParsedFile, parseFile } from "./syntax/parser.js";
import { INTERPOLATION_MARK } from "./syntax/tokens.js";
import { NEEDS_SCRIPT } from "./wording.js";

/** What a model's text is read with. */
export interface ParseOptions {
  /** The name that diagnostics give the text. */
  readonly file?: string;
  /** Values by set and parameter name. They replace that name's data in the text, and its default. */
  readonly data?: DataObject;
  /** The functions that the model declares without a body. */
  readonly functions?: Readonly<Record<string, Simulator>>;
  /** The model's only way to files. Without it, a statement that needs one is an error. */
  readonly host?: Host;
}

export interface LoadOptions extends Omit<ParseOptions, "file"> {
  /** Values by name, each written as in a data section. They replace what the files give. */
  readonly set?: Readonly<Record<string, string>>;
}

export type { DataFile };

/** What a template can hold: a number, a string, or a set as an array of members or of tuples. */
export type Interpolation = number | string | readonly (number | string | readonly (number | string)[])[];

interface Inputs extends LoadOptions {
  readonly readDocuments?: DocumentReader;
  /** A template's values, by their offset in the text. */
  readonly values?: ReadonlyMap<number, unknown>;
}

function readDataFile({ file, bytes }: DataFile, problems: Findings): ParsedFile {
  const source = new Source(decodeText(bytes), file);
  if (source.text.includes("\0")) {
    problems.add({ file, message: "this is not a text file" });
    return { source, statements: [], data: [] };
  }
  const { tables, rest } = splitPyomoCommands(source, problems);
  const { statements, data } = parseFile(rest, problems, { isData: true });
  const assignments = statements.filter((statement) => {
    if (statement.kind !== "tableInput" && givesData(statement)) return true;
    problems.add(
      source.diagnostic(statement, "a data file can hold only `set`, `param` and `var` data, `let` and `fix`"),
    );
    return false;
  });
  return { source, statements: assignments, data: [...data, ...tables].sort((a, b) => a.start - b.start) };
}

/** A model whose names and types are right, or else `undefined`, with the errors in `problems`. */
function recipeOf(
  source: JoinedSource,
  inputs: Inputs,
  parsed: readonly ParsedFile[],
  problems: Findings,
): Recipe | undefined {
  const { values = new Map(), functions = {}, host } = inputs;
  const interpolations = new Map(Array.from(values.keys(), (offset, position) => [offset, position]));
  const { statements: own, data: section } = parseFile(source, problems, { interpolations });
  const data = { section, ...outsideData(inputs, parsed) };
  const assignments = parsed.flatMap((file) => source.adopt(file.source, file.statements));
  const solveAt = own.findIndex(({ kind }) => kind === "solve");
  const end = solveAt < 0 ? own.length : solveAt;
  const statements = [...own.slice(0, end), ...assignments, ...own.slice(end)];
  const surroundings = { functions, interpolations: [...values.values()] };
  const { uses: _, ...program } = analyzeStatements(source, statements, surroundings, problems);
  if (problems.isEmpty) return { source, program, data, functions, host };
  // No model will be built, so the data statements are read only for their own errors.
  const lookup = targetLookup(source, program.byName);
  for (const blocks of [section, data.files]) readBlocks(blocks, lookup, problems, () => {});
  return undefined;
}

function outsideData(
  { readDocuments, set = {}, data = {} }: Inputs,
  parsed: readonly ParsedFile[],
): Omit<DataSources, "section"> {
  return { files: parsed.flatMap((file) => file.data), readDocuments, assignments: set, objects: data as ModelData };
}

function build(source: JoinedSource, inputs: Inputs): Model {
  const problems = new Findings([source.file]);
  const recipe = recipeOf(source, inputs, [], problems);
  problems.throwIfAny();
  return instantiate(recipe as Recipe);
}

/** Reads a model from its text. Throws a `ModelError` that carries every diagnostic. */
export function parse(text: string, { file, data, functions, host }: ParseOptions = {}): Model {
  if (typeof text !== "string") throw new ModelError(`parse needs the text of a model, but got ${describeValue(text)}`);
  return build(new JoinedSource(text, file), { data, functions, host });
}

/** Reads a model from a template. What is interpolated is always a value, never source text. */
export function model(strings: TemplateStringsArray, ...interpolated: readonly Interpolation[]): Model {
  if (!Array.isArray(strings?.raw)) throw new ModelError("model is a template tag; to read a string, call parse");
  const values = new Map<number, unknown>();
  let text = strings.raw[0];
  for (const [position, value] of interpolated.entries()) {
    values.set(text.length, value);
    text += INTERPOLATION_MARK + strings.raw[position + 1];
  }
  return build(new JoinedSource(text), { values });
}

interface ModelText {
  readonly file?: string;
  readonly text: string;
}

interface Reading {
  readonly problems: Findings;
  readonly inputs: Inputs;
  readonly parsed: readonly ParsedFile[];
  readonly isDataReadable: boolean;
  /** Absent if there are `problems`. */
  readonly recipe: Recipe | undefined;
}

/** All that comes before a model is built. */
export async function readAll(
  { file, text }: ModelText,
  dataFiles: readonly DataFile[],
  options: LoadOptions,
): Promise<Reading> {
  const problems = new Findings([file]);
  const { readDocuments, others } = await openDataFiles(dataFiles, problems);
  const inputs = { ...options, readDocuments };
  const parsed = others.map((dataFile) => readDataFile(dataFile, problems));
  const isDataReadable = problems.isEmpty;
  const recipe = recipeOf(new JoinedSource(text, file), inputs, parsed, problems);
  return { problems, inputs, parsed, isDataReadable, recipe };
}

/**
 * Reads a model and its data files, whose names tell their formats. With `mayBeScript`, a text that is no model is
 * read as a script, so that each model keeps the meaning that it has in MathProg.
 */
export async function load(
  { file, text }: ModelText,
  dataFiles: readonly DataFile[],
  options: LoadOptions,
  mayBeScript: boolean,
): Promise<Model | Script> {
  const { problems, inputs, parsed, isDataReadable, recipe } = await readAll({ file, text }, dataFiles, options);
  if (recipe) {
    const built = instantiate(recipe);
    const errors = (await built.view.writeWorkbooks?.()) ?? [];
    if (errors.length > 0) throw new ModelError(errors);
    return built;
  }
  const asModel = problems.inSourceOrder();
  if (!mayBeScript) throw new ModelError(asModel);
  const needsScript = ({ message }: Diagnostic): boolean => message.endsWith(NEEDS_SCRIPT);
  if (!isDataReadable)
    throw new ModelError(asModel.some(needsScript) ? asModel.filter((error) => error.file !== file) : asModel);
  const { functions = {}, host } = options;
  const lateFiles = parsed.flatMap(({ source, statements }) => (statements.length > 0 ? source : []));
  const { prepareScript } = await import("./script/script.js");
  const script = prepareScript({ file, text, data: outsideData(inputs, parsed), lateFiles, functions, host });
  if (!Array.isArray(script)) return script;
  throw new ModelError(asModel.some(needsScript) || script.length < asModel.length ? script : asModel);
}

export function loadModel(
  source: ModelText,
  dataFiles: readonly DataFile[],
  options: LoadOptions = {},
): Promise<Model> {
  return load(source, dataFiles, options, false) as Promise<Model>;
}
