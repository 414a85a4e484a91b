/** Characters. It is what a pipe holds, and makes the cost of a write small beside that of its text. */
const BATCH_LENGTH = 1 << 16;

/** Small pieces of text joined into ones that are worth a write each. There is always a last one, if only empty. */
export function* batched(pieces: Iterable<string>): Generator<string> {
  let batch = "";
  for (const piece of pieces) {
    batch += piece;
    if (batch.length < BATCH_LENGTH) continue;
    yield batch;
    batch = "";
  }
  yield batch;
}
