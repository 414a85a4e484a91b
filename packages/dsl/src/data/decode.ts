import type { Diagnostic } from "@sppa/core";

const SAMPLE_BYTES = 4096;
/** UTF-16 has zeros in at least this share of its bytes, and this many times more on one side than on the other. */
const MIN_ZERO_SHARE = 1 / 16;
const MIN_ZERO_IMBALANCE = 4;

/** Without a byte-order mark, UTF-16 shows in the zero bytes of its ASCII characters. */
function wideEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const head = bytes.subarray(0, SAMPLE_BYTES);
  const zeros = [0, 0];
  for (const [offset, byte] of head.entries()) if (byte === 0) zeros[offset % 2]++;
  if (Math.max(...zeros) <= MIN_ZERO_SHARE * head.length + MIN_ZERO_IMBALANCE * Math.min(...zeros)) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

function decode(bytes: Uint8Array): string {
  const encoding = wideEncoding(bytes);
  if (encoding) return new TextDecoder(encoding).decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    // Without `stream`, some versions of Node read this encoding as Latin-1, which lacks € and curly quotes.
    return new TextDecoder("windows-1252").decode(bytes, { stream: true });
  }
}

/**
 * The text of a file: UTF-16 if it looks so, else UTF-8 if it is valid, else Windows-1252.
 * Accents are composed and non-breaking spaces made plain, so that a name is the same in every file.
 */
export function decodeText(bytes: Uint8Array): string {
  const text = decode(bytes).normalize().replaceAll("\u00a0", " ");
  // DOS programs end a file with Ctrl-Z.
  return text.endsWith("\x1a") ? text.slice(0, -1) : text;
}

/** A warning for a file that is not valid UTF-8 and yet has accents in UTF-8, as when two files were joined. */
export function mixedEncodingWarning(bytes: Uint8Array, file: string): Diagnostic | undefined {
  const text = new TextDecoder().decode(bytes);
  const invalid = text.indexOf("\ufffd");
  const accent = invalid < 0 ? null : /[\u00a1-\u017f€]/.exec(text);
  if (!accent || decode(bytes) === text || wideEncoding(bytes)) return undefined;
  const lineAt = (offset: number): number => text.slice(0, offset).split(/\r\n?|\n/).length;
  const outcome = `so the file is read as Windows-1252, which garbles the \`${accent[0]}\` on line ${lineAt(accent.index)}`;
  return { file, line: lineAt(invalid), message: `this line is not UTF-8, ${outcome}; save the file in one encoding` };
}
