/** The `.sol` file with which an AMPL solver answers, as text. */
export { headerOf } from "./read/nl/nl-header.js";

export interface Sol {
  readonly message: string;
  /** AMPL's `solve_result_num`. */
  readonly code: number;
  readonly values?: ArrayLike<number>;
}

export interface SolToWrite extends Sol {
  readonly duals?: ArrayLike<number>;
  readonly reducedCosts?: ArrayLike<number>;
  readonly bound?: number;
}

/** The kinds of suffix with real values. */
const OF_COLUMNS = 4;
const OF_OBJECTIVES = 6;
/** If the second option is this, a tolerance follows the counts. */
const HAS_TOLERANCE = 3;

function* suffixLines(kind: number, name: string, values: ArrayLike<number> | undefined): Generator<string> {
  if (!values?.length) return;
  yield `suffix ${kind} ${values.length} ${name.length + 1} 0 0\n${name}\n`;
  for (let at = 0; at < values.length; at++) yield `${at} ${values[at]}\n`;
}

export function* solLines(
  { message, code, values = [], duals = [], reducedCosts, bound }: SolToWrite,
  { rows, columns, objectives }: { readonly rows: number; readonly columns: number; readonly objectives: number },
): Generator<string> {
  // A blank line ends the message.
  yield `${message.replace(/\s*\n\s*/g, "\n").trim()}\n\nOptions\n3\n1\n1\n0\n`;
  for (const list of [[rows, duals.length, columns, values.length], duals, values])
    for (let at = 0; at < list.length; at++) yield `${list[at]}\n`;
  yield `objno 0 ${code}\n`;
  yield* suffixLines(OF_COLUMNS, "rc", reducedCosts);
  yield* suffixLines(OF_OBJECTIVES, "bestbound", bound === undefined || objectives === 0 ? undefined : [bound]);
}

/** `undefined` for a text that is no whole `.sol` file. */
export function readSol(text: string): Sol | undefined {
  const [, message, rest, code] = /^(.*?)\n\s*Options\s(.*?)\bobjno \d+ (-?\d+)/s.exec(text) ?? [];
  if (rest === undefined) return undefined;
  const numbers = rest.trim().split(/\s+/).map(Number);
  const hasTolerance = numbers[2] === HAS_TOLERANCE;
  const countsAt = 1 + numbers[0] - (hasTolerance ? 2 : 0);
  const valueCount = numbers[countsAt + 3];
  if (numbers.length !== countsAt + 4 + +hasTolerance + numbers[countsAt + 1] + valueCount) return undefined;
  const words = message.replaceAll("\b", "").trim().replace(/\s+/g, " ");
  return { message: words, code: Number(code), values: valueCount > 0 ? numbers.slice(-valueCount) : undefined };
}
