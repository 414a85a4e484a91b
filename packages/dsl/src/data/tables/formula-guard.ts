import type { Member } from "@sppa/core";

/**
 * Text that a spreadsheet would run as a formula is written behind an apostrophe, which reading takes off again.
 * Text that looks guarded already gets one more, so that every text reads back the same.
 */
const FORMULA = /^'*(?:\s*[=+\-@]|[\t\r])/;

export function guarded(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}

export function unguarded(cell: Member): Member {
  return typeof cell === "string" && cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}
