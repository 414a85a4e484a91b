import { type Block, didYouMean, type Member, ModelError } from "@sppa/core";

/** One member of a family: its subscripts under their headings, and then its numbers. */
export type ResultRow = Record<string, Member | null>;

/** The blocks of one kind, with the numbers of the member at an index. `undefined` leaves the member out. */
export interface RowSource {
  readonly blocks: readonly Block[];
  numbersAt(index: number, block: Block): ResultRow | undefined;
}

export function rowsOf(sources: readonly RowSource[], name: string, headings?: readonly string[]): ResultRow[] {
  const source = sources.find(({ blocks }) => blocks.some((block) => block.name === name));
  if (source === undefined) {
    const names = sources.flatMap(({ blocks }) => blocks.map((block) => block.name));
    throw new ModelError(`the result has no variable or constraint named ${name}${didYouMean(name, names)}`);
  }
  const blocks = source.blocks.filter((block) => block.name === name);
  const { dimension, headings: declared } = (blocks.find(({ space }) => space.size > 0) ?? blocks[0]).space;
  if (headings && headings.length !== dimension)
    throw new ModelError(`${name} has ${dimension} subscripts, but got ${headings.length} headings`);
  const labels = headings ?? declared ?? Array.from({ length: dimension }, (_, at) => `subscript${at + 1}`);
  const rows: ResultRow[] = [];
  for (const block of blocks) {
    const { first, space, suffix } = block;
    for (let at = 0; at < space.size; at++) {
      const numbers = source.numbersAt(first + at, block);
      // The parts of an interval are columns of one row.
      if (suffix !== undefined && block !== blocks[0]) Object.assign(rows[at], numbers);
      else if (numbers) {
        const label = (k: number): string => (labels[k] in numbers ? `${labels[k]}${k + 1}` : labels[k]);
        rows.push({ ...Object.fromEntries(space.tupleAt(at).map((member, k) => [label(k), member])), ...numbers });
      }
    }
  }
  return rows;
}
