import { withCapacity } from "@sppa/core";

/** A list of whole numbers that grows by doubling. Unlike an array, it gives the garbage collector nothing to trace. */
export class IntList {
  /** Replaced as the list grows. */
  items: Int32Array;
  length = 0;

  constructor(capacity: number) {
    this.items = new Int32Array(capacity + 1);
  }

  push(item: number): void {
    this.items = withCapacity(this.items, this.length + 1);
    this.items[this.length++] = item;
  }

  toArray(): Int32Array {
    return this.items.subarray(0, this.length);
  }
}
