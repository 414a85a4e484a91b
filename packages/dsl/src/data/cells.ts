import type { Member } from "@sppa/core";
import { memberOf } from "./scanner.js";

/** A workbook's cell that has no value, such as `#DIV/0!`. */
export class FaultyCell {
  /** `fault` goes on from the words "this cell". */
  constructor(readonly fault: string) {}
}

/** Why a cell's value may not be what was meant. A table warns once of each kind. */
export interface Doubt {
  readonly kind: string;
  readonly message: string;
}

/** An empty cell is "". */
export type Cell = Member | FaultyCell;

export type DecimalMark = "." | ",";

const MINUS = /^[−–—‐‑]/;
const FULL_WIDTH = /[\uff01-\uff5e]/g;
const SIGNED = /^([+-]?)\p{Sc}? ?(-?)([\d.,][\d.,'’ ]*?)(e[+-]?\d+)? ?(%|\p{Sc})?$/iu;
const DIGITS: Readonly<Record<DecimalMark, RegExp>> = {
  ".": /^(?:\d*|[1-9]\d{0,2}([,'’ ])(?:\d{2,3}\1)*\d{3})(?:\.\d*)?$/,
  ",": /^(?:\d*|[1-9]\d{0,2}([.'’ ])(?:\d{3}\1)*\d{3})(?:,\d+)?$/,
};
/** Accounts write a negative number in brackets, with its unit inside or outside them, or with its sign behind it. */
const BRACKETED = /^(\p{Sc}?)\( ?(.*?) ?\) ?(%|\p{Sc}|)$/u;
const SIGN_BEHIND = /^(.*\d)-$/;
/** They write zero as a dash beside the currency. A dash alone may as well mean that there is no value. */
const ACCOUNTING_ZERO = /^(?:\p{Sc}[-−–—]|[-−–—]\p{Sc})$/u;
const MAX_NUMBER_LENGTH = 100;

/** Text without the spaces around it, without invisible characters, and with plain spaces inside. */
export function cleanText(text: string): string {
  if (!/[^ -~]/.test(text)) return text.trim();
  return text
    .replace(/[\u200b\u2060\ufeff\u00ad\u200e\u200f]/g, "")
    .replace(/\p{Zs}/gu, " ")
    .trim();
}

/** A name as it is compared where the exact spelling finds nothing. */
export function folded(name: string): string {
  return cleanText(name).normalize().toLowerCase().replace(/\s+/g, "_");
}

/** The number that a spreadsheet shows as `text`, if its decimal mark is `mark`. */
export function shownNumber(text: string, mark: DecimalMark): number | undefined {
  if (text.length > MAX_NUMBER_LENGTH) return undefined;
  const narrow = text.replace(FULL_WIDTH, (character) => character.normalize("NFKC"));
  // The accounting format pads a currency away from its number.
  const unpadded = narrow.replace(/(?<=\p{Sc}) +| +(?=\p{Sc})/gu, "");
  if (ACCOUNTING_ZERO.test(unpadded)) return 0;
  const parts = SIGNED.exec(unpadded.replace(MINUS, "-").replace(BRACKETED, "-$1$2$3").replace(SIGN_BEHIND, "-$1"));
  if (!parts) return undefined;
  const [, sign, laterSign, digits, exponent = "e0", unit] = parts;
  if (!DIGITS[mark].test(digits)) return undefined;
  const plain = digits.replace(mark === "." ? /[^\d.]/g : /[^\d,]/g, "").replace(",", ".");
  const value = Number(`${sign}${laterSign}${plain}e${Number(exponent.slice(1)) - (unit === "%" ? 2 : 0)}`);
  return Number.isNaN(value) ? undefined : value;
}

/** A cell as a data section types it, where single quotes make a string. */
export function memberOfCell(text: string, mayHaveDecimalComma: boolean): Member {
  if (text.length > 1 && text[0] === "'" && text.endsWith("'")) return text.slice(1, -1).replaceAll("''", "'");
  let spelling = text.replace(MINUS, "-");
  if (mayHaveDecimalComma && text.includes(",") && shownNumber(text, ".") === undefined) {
    spelling = spelling.replace(",", ".");
  }
  const member = memberOf(spelling);
  return Number.isFinite(member) ? member : text;
}
