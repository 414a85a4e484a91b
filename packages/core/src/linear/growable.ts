type NumberArray = Float64Array | Int32Array | Uint8Array;

/** The room that a table starts with. It is small, since a search makes many small programs. */
export const FIRST_CAPACITY = 16;
/** The same for entries, of which a row has a few. */
export const FIRST_ENTRY_CAPACITY = 64;

/** `array` itself if it holds `length` numbers, otherwise a longer copy. Doubling keeps appends linear in total. */
export function withCapacity<T extends NumberArray>(array: T, length: number): T {
  if (length <= array.length) return array;
  const longer = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  longer.set(array);
  return longer;
}
