/** A link carries a job in its hash, which browsers send to no server: JSON, deflated with a checksum, in base64url. */
import { checkedSettings } from "@sppa/core";
import { bytesOfBase64, readFiles, toBase64 } from "./files/side-file.js";
import type { Choices, Sketch } from "./protocol.js";

export const LINK_PREFIX = "#model=";
/** Version 1 had no files, and did not say its version. */
const VERSION = 2;
const MOST_BYTES = 4 * 2 ** 20;
const TOO_LARGE = "a link can hold no more than 4 MB of text";

/** Throws unless `value` holds only choices that the solver takes. */
export function readChoices(value: unknown): Choices {
  const { backend, strategy, timeLimit } = Object(value);
  return checkedSettings({ backend, strategy, timeLimit });
}

/** Throws unless `value` holds a text, and only choices that the solver takes. */
export function readSketch(value: unknown): Sketch {
  const { text, files, choices } = Object(value);
  if (typeof text !== "string") throw new Error("it is damaged, or was cut short when it was copied");
  return { text, files: readFiles(files), choices: readChoices(choices) };
}

export async function encodeLink(job: Sketch): Promise<string> {
  const plain = new Blob([JSON.stringify({ version: VERSION, ...job })]);
  if (plain.size > MOST_BYTES) throw new Error(TOO_LARGE);
  const packed = await new Response(plain.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = toBase64(new Uint8Array(packed));
  return LINK_PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export async function decodeLink(hash: string): Promise<Sketch> {
  let size = 0;
  const meter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, stream) {
      size += chunk.length;
      if (size > MOST_BYTES) stream.error();
      else stream.enqueue(chunk);
    },
  });
  let job: unknown;
  try {
    // The sentence around a link often lends it a full stop or a bracket.
    const [code] = hash.slice(LINK_PREFIX.length).split(/[^\w-]/, 1);
    const base64 = code.replaceAll("-", "+").replaceAll("_", "/");
    const packed = new Blob([bytesOfBase64(base64)]);
    job = await new Response(packed.stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(meter)).json();
  } catch {
    if (size > MOST_BYTES) throw new Error(TOO_LARGE);
  }
  if (Object(job).version > VERSION) throw new Error("it was made by a later version of this page");
  return readSketch(job);
}
