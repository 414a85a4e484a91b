import { batched } from "@sppa/core";

/** Text as UTF-8, in pieces that are worth a write each. */
export function* encoded(pieces: Iterable<string>): Generator<Uint8Array> {
  const encoder = new TextEncoder();
  for (const text of batched(pieces)) yield encoder.encode(text);
}

/** One line of comment, whatever the text holds. */
export function hashComment(text: string): string {
  return `# ${text.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, " ")}`;
}
