import type { LinearProgram } from "@sppa/core";
import { AccurateSum } from "../exact/accurate-sum.js";
import { Gap } from "../guard/gap.js";
import { pointAt } from "../guard/point.js";
import { boxBound } from "../linear/duality.js";
import { type Block, programOfBlock } from "./blocks.js";
import { CertifiedSearch } from "./certified-search.js";
import { Incumbent } from "./incumbent.js";

/** The share of the work that is left that each block may use, so that a hard one does not starve those after it. */
const SHARE_OF_WORK = 0.5;

interface Part {
  readonly block: Block;
  bound: number;
  values?: Float64Array;
  /** Kept only while it has more to do. */
  search?: CertifiedSearch;
  finished?: boolean;
}

/** A certified search of each independent block by itself: one tree for all would be the product of theirs. */
export class BlockSearch {
  private readonly parts: Part[];

  /** `program` has the same points, and the same pattern, as the incumbent's own. */
  constructor(
    private readonly incumbent: Incumbent,
    private readonly program: LinearProgram,
    blocks: readonly Block[],
  ) {
    this.parts = blocks.map((block) => ({ block, bound: -Infinity }));
  }

  get bound(): number {
    const { parts, program } = this;
    if (parts.some(({ bound }) => bound === Infinity)) return Infinity;
    const sum = parts.reduce((total, { bound }) => total.add(bound), new AccurateSum(program.offset));
    return Math.max(sum.lowest, boxBound(program));
  }

  async run(work: number): Promise<void> {
    const { incumbent, parts } = this;
    let left = work;
    for (const part of parts) {
      if (incumbent.inquiry.isOver()) break;
      if (!part.finished) left -= await this.advance(part, Math.max(0, SHARE_OF_WORK * left));
      if (part.bound === Infinity) return;
    }
    if (parts.some(({ values }) => values === undefined)) return;
    const point = new Float64Array(this.program.cost.length);
    for (const { block, values } of parts) {
      for (const [k, column] of block.columns.entries()) point[column] = (values as Float64Array)[k];
    }
    incumbent.offer(pointAt(incumbent.program, point));
    incumbent.rethrow();
  }

  /** Gives the work that it took. */
  private async advance(part: Part, work: number): Promise<number> {
    const search = part.search ?? this.searchOf(part.block);
    const own = search.incumbent;
    const known = this.incumbent.best?.values;
    if (known) {
      const values = Float64Array.from(part.block.columns, (column) => known[column]);
      own.startAt(pointAt(own.program, values));
    }
    const before = search.work;
    await search.run(work);
    part.bound = search.bound;
    part.values = own.best?.values;
    part.finished = own.concludes(part.bound);
    part.search = part.finished ? undefined : search;
    return search.work - before;
  }

  private searchOf(block: Block): CertifiedSearch {
    const { inquiry, program, gap } = this.incumbent;
    const tight = new Gap({ relative: 0, absolute: 0, unit: gap.unit });
    return new CertifiedSearch(
      new Incumbent(inquiry, programOfBlock(program, block), tight),
      programOfBlock(this.program, block),
    );
  }
}
