/** Control characters, and the marks that reorder text, act on a terminal in place of being shown. */
const ACTIVE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

function escaped(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** `text` on one line, with each active character written as its JSON escape. */
export function printable(text: string): string {
  return text.replace(ACTIVE, escaped);
}

/** The same, but line ends and tabs stay. */
export function printableLines(text: string): string {
  return text.replace(ACTIVE, (character, at: number) =>
    character === "\n" || character === "\t" || text.startsWith("\r\n", at) ? character : escaped(character),
  );
}
