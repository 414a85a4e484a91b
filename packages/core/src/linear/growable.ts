type NumberArray = Float64Array | Int32Array | Uint8Array;

/** `array` itself if it holds `length` numbers, otherwise a longer copy. Doubling keeps appends linear in total. */
export function withCapacity<T extends NumberArray>(array: T, length: number): T {
  if (length <= array.length) return array;
  const longer = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  longer.set(array);
  return longer;
}
