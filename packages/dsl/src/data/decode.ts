/** Without a byte-order mark, UTF-16 shows in the zero bytes of its ASCII characters. */
function wideEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const head = bytes.subarray(0, 4096);
  const zeros = [0, 0];
  for (const [offset, byte] of head.entries()) if (byte === 0) zeros[offset % 2]++;
  if (Math.max(...zeros) <= head.length / 16 + 4 * Math.min(...zeros)) return undefined;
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
