/** MPS, free and fixed. */
import { didYouMean, type Model, ModelError } from "@sppa/core";
import { linesOf, type ModelFile, Place, quoted } from "../reading.js";
import { MpsContents } from "./mps-contents.js";
import { MpsFields } from "./mps-fields.js";
import { MpsLines } from "./mps-lines.js";
import { type LineReader, MpsSections } from "./mps-sections.js";

const UNSUPPORTED: readonly string[] = ["CSECTION", "GENCONS", "PWLOBJ", "PWLNAM", "PWLCON", "SCENARIOS"];
const CUT_OFF = "the file ends without ENDATA; is it cut off?";
/** PuLP says this in a comment, which solvers pass over. */
const PULP_MAXIMIZES = /^\*SENSE:Maximize/;

function openers(fields: MpsFields, sections: MpsSections): ReadonlyMap<string, () => LineReader> {
  const { words, contents, place } = fields;
  /** What follows such a heading on its line is read as a line of the section. */
  const inline = (read: LineReader) => (): LineReader => {
    if (words.length > 1) read();
    return read;
  };
  const namedRow = (): number => {
    fields.expect(`${words[0]} and the name of a row`, 2);
    return fields.row(1);
  };
  const rows = (): LineReader => sections.row;
  const all: Record<string, () => LineReader> = {
    NAME: () => () => {
      throw place.error(`expected a heading such as ROWS, but found ${quoted(words[0])}`);
    },
    OBJSENSE: inline(sections.sense),
    OBJSENS: inline(sections.sense),
    OBJNAME: inline(() => {
      sections.objectiveName = words.at(-1);
    }),
    ROWS: rows,
    LAZYCONS: rows,
    USERCUTS: rows,
    COLUMNS: () => sections.columns(),
    RHS: () => sections.byRow("RHS"),
    RANGES: () => sections.byRow("RANGES"),
    BOUNDS: () => sections.bound,
    QUADOBJ: () => sections.products(contents.objectiveRow, 1 / 2, true),
    QMATRIX: () => sections.products(contents.objectiveRow, 1 / 2, false),
    QSECTION: () => sections.products(namedRow(), 1 / 2, true),
    QCMATRIX: () => sections.products(namedRow(), 1, false),
    SOS: () => sections.orderedSets(),
    INDICATORS: () => sections.indicator,
  };
  return new Map(Object.entries(all));
}

function readAs(text: string, file: string | undefined, isFixed: boolean): Model {
  const place = new Place(file);
  const lines = new MpsLines(text, place, isFixed);
  const contents = new MpsContents();
  const fields = new MpsFields(lines.fields, contents, place);
  const sections = new MpsSections(fields);
  const open = openers(fields, sections);
  const words = lines.fields;
  const seen = new Set<string>();
  let section = "";
  let readLine = (open.get("NAME") as () => LineReader)();
  const headingOfLine = (): string | undefined => {
    // A line of data need not be indented, and a column may have a heading's name.
    if (words.length > 1 && lines.isIndented && section !== "") return undefined;
    const word = words[0].toUpperCase();
    const mostWords = word === "NAME" && !seen.has("ROWS") ? Infinity : /^(OBJ|QS|QC)/.test(word) ? 2 : 1;
    if (UNSUPPORTED.includes(word) && !lines.isIndented) throw place.error(`the section ${word} is not supported`);
    if (word === "ENDATA" || (open.has(word) && words.length <= mostWords)) return word;
    if (words.length > 1 || lines.isIndented || section.startsWith("OBJ")) return undefined;
    throw place.error(`there is no section ${quoted(words[0])}${didYouMean(word, [...open.keys(), "ENDATA"])}`);
  };
  try {
    while (section !== "ENDATA" && lines.next()) {
      const heading = headingOfLine();
      if (heading === undefined) {
        readLine();
        continue;
      }
      const isOfRows = ["ROWS", "LAZYCONS", "USERCUTS", "OBJNAME"].includes(heading);
      if (seen.has("COLUMNS") && (isOfRows || heading === "COLUMNS"))
        throw place.error(`${heading} cannot follow COLUMNS`);
      section = heading;
      seen.add(heading);
      readLine = open.get(heading)?.() ?? readLine;
    }
  } catch (error) {
    throw error instanceof ModelError && lines.isLast && seen.has("ROWS") ? place.error(CUT_OFF) : error;
  }
  if (section !== "ENDATA") throw place.error(CUT_OFF);
  if (!seen.has("COLUMNS")) throw place.error("the file has no section COLUMNS");
  while (lines.next())
    if (!lines.isIndented && open.has(words[0].toUpperCase()))
      throw place.error(`the section ${words[0]} stands after ENDATA`);
  sections.close();
  if (PULP_MAXIMIZES.test(text) && !seen.has("OBJSENSE"))
    place.warn(
      "sense",
      () =>
        "this comment says to maximize, but solvers minimize such a file, and so does sppa; add the lines OBJSENSE and MAX after NAME",
      1,
    );
  return contents.toModel(place);
}

/** The fixed format is tried only if the free one fails. If both do, the one that got further knows the fault. */
export function read(source: ModelFile): Model {
  const text = linesOf(source, new Place(source.file), "an MPS file");
  const faults: ModelError[] = [];
  for (const isFixed of [false, true]) {
    try {
      return readAs(text, source.file, isFixed);
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      faults.push(error);
    }
  }
  const [free, fixed] = faults.map(({ diagnostics: [{ line = Infinity }] }) => line);
  throw faults[fixed > free ? 1 : 0];
}
