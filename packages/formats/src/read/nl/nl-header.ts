/** The ten lines that begin an `.nl` file (D. M. Gay, "Writing .nl Files", 2005). */
import { linesOf, type ModelFile, Place } from "../reading.js";
import { cutOff } from "./nl-stream.js";

export const HEADER_LINES = 10;
/** How many numbers each line after the first has at least. */
const LEAST_NUMBERS = [3, 2, 2, 3, 2, 5, 2, 2, 5];
const BIG_ENDIAN = 2;
const NEWLINE = 10;
const BINARY_MARK = "b".charCodeAt(0);

export interface NlHeader {
  readonly columns: number;
  readonly rows: number;
  readonly objectives: number;
  readonly logicalRows: number;
  readonly definitions: number;
  readonly rowEntries: number;
  readonly objectiveEntries: number;
  /** Each from its first column up to its end. */
  readonly integerRuns: readonly (readonly [number, number])[];
  readonly binaryRun: readonly [number, number];
  readonly isLittleEndian: boolean;
}

/** `lines` are the first of the file. */
export function readHeader(lines: readonly string[], place: Place): NlHeader {
  if (!/^[gb][\d\s#]/.test(`${lines[0]}\n`))
    throw place.error("this is not an .nl file, which begins with g or b and a number", 1);
  const [, sizes, , , nonlinear, functions, discrete, entries, , common] = Array.from(
    { length: HEADER_LINES },
    (_, at) => {
      place.line = at + 1;
      if (lines[at] === undefined) throw cutOff(place);
      const words =
        lines[at]
          .slice(at === 0 ? 1 : 0)
          .split("#")[0]
          .match(/\S+/g) ?? [];
      const numbers = words.map(Number);
      if (
        at > 0 &&
        (numbers.length < LEAST_NUMBERS[at - 1] || !numbers.every((count) => Number.isInteger(count) && count >= 0))
      )
        throw place.error(`this line of the header needs ${LEAST_NUMBERS[at - 1]} counts`);
      return numbers;
    },
  );
  const [columns, rows, objectives, , , logicalRows = 0] = sizes;
  const [inRows, inObjectives, inBoth] = nonlinear;
  const [binaries, integers, ofBoth, ofRows, ofObjectives] = discrete;
  const binaryRun = [columns - integers - binaries, columns - integers] as const;
  // Each group of nonlinear variables ends with its integers, and so do the linear ones.
  const ends = [inBoth, inRows, Math.max(inRows, inObjectives), columns];
  const integerRuns = [ofBoth, ofRows, ofObjectives, binaries + integers].map(
    (count, k) => [ends[k] - count, ends[k]] as const,
  );
  if (integerRuns.some(([from, end]) => from < 0 || end > columns))
    throw place.error("the header counts more variables of some kind than there are", 7);
  return {
    columns,
    rows,
    objectives,
    logicalRows,
    definitions: common.reduce((total, count) => total + count),
    rowEntries: entries[0],
    objectiveEntries: entries[1],
    integerRuns,
    binaryRun,
    isLittleEndian: functions[2] !== BIG_ENDIAN,
  };
}

export function headerLength(bytes: Uint8Array): number {
  let length = 0;
  for (let line = 0; line < HEADER_LINES; line++) length = bytes.indexOf(NEWLINE, length) + 1 || bytes.length;
  return length;
}

export function isBinary({ bytes }: ModelFile): boolean {
  return bytes[0] === BINARY_MARK;
}

/** The text from which the header is read, and in a text file the rest. */
export function textOf(source: ModelFile, place: Place): string {
  const { bytes } = source;
  return isBinary(source)
    ? new TextDecoder().decode(bytes.subarray(0, headerLength(bytes)))
    : linesOf(source, place, "an .nl file");
}

export function headerOf(source: ModelFile): NlHeader {
  const place = new Place(source.file);
  return readHeader(textOf(source, place).split("\n", HEADER_LINES), place);
}
