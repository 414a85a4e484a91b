import type { SourceLocation } from "../errors.js";
import type { IndexSpace } from "./index-space.js";
import { formatName, type Member } from "./names.js";

/** One declaration: a run of consecutive columns or rows, from `first`, in the order of `space`. */
export interface Block {
  readonly name: string;
  readonly space: IndexSpace;
  readonly first: number;
  readonly location?: SourceLocation;
  /** What follows the subscripts in each name, as `.start` does for an interval. */
  readonly suffix?: string;
}

export function nameInBlock({ name, space, suffix = "" }: Omit<Block, "first">, position: number): string {
  const tuple = space.tupleAt(position);
  return space.areNames ? `${tuple[0]}` : formatName(name, tuple) + suffix;
}

/** Finds the declaration, and so the name, of a column or row on demand. */
export class BlockList {
  readonly blocks: Block[] = [];

  blockOf(index: number): Block {
    let low = 0;
    let high = this.blocks.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.blocks[middle].first <= index) low = middle;
      else high = middle - 1;
    }
    return this.blocks[low];
  }

  subscriptsOf(index: number): readonly Member[] {
    const block = this.blockOf(index);
    return block.space.areNames ? [] : block.space.tupleAt(index - block.first);
  }

  nameOf(index: number): string {
    const block = this.blockOf(index);
    return nameInBlock(block, index - block.first);
  }
}
