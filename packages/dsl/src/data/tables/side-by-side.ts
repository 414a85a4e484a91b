import { abbreviatesSet, namesSet } from "../catalog.js";
import { folded } from "../cells.js";
import type { ValueColumn } from "./columns.js";
import type { Row } from "./sheet.js";

/** Some neighbouring columns of a sheet that form a table. */
export interface Block {
  readonly used: readonly number[];
  readonly named: readonly ValueColumn[];
}

/** A heading without the `.1` that a data frame adds to a repeated one. */
function plainHeading({ cells }: Row, column: number): string {
  return folded(String(cells[column] ?? "")).replace(/\.\d+$/, "");
}

function shareMember(body: readonly Row[], columns: readonly number[], others: readonly number[]): boolean {
  const members = new Set(body.flatMap(({ cells }) => columns.map((column) => cells[column] ?? "")));
  members.delete("");
  return body.some(({ cells }) => others.some((column) => members.has(cells[column])));
}

/** Whether the columns `between` the `left` table and the `next` parameter hold subscripts of its own. */
function startsTable(header: Row, body: readonly Row[], left: Block, between: number[], next: ValueColumn): boolean {
  const [first] = left.named;
  const leftKeys = left.used.filter((column) => !left.named.some((value) => value.column === column));
  if (between.length === 0 || between.length < next.target.arity || leftKeys.length < first.target.arity) return false;
  const leftHeadings = leftKeys.map((column) => plainHeading(header, column));
  const headings = between.map((column) => plainHeading(header, column));
  if (headings.some((heading) => heading !== "" && leftHeadings.includes(heading))) return true;

  const hasOtherSets = next.sets.join() !== first.sets.join();
  const namesOwnSet = (heading: string): boolean =>
    next.sets.some((set) => namesSet(heading, set) || (hasOtherSets && abbreviatesSet(heading, set)));
  const hasEmptyColumn = next.column - left.used[left.used.length - 1] > between.length + 1;
  if (!hasEmptyColumn && !headings.some(namesOwnSet)) return false;
  return hasOtherSets || shareMember(body, leftKeys, between);
}

/** Splits the columns of `whole` into the tables that stand side by side in it, as two do in `t,d,t,e`. */
export function tablesSideBySide(header: Row, body: readonly Row[], whole: Block): Block[] {
  const blocks: Block[] = [];
  let start = 0;
  const blockUpTo = (last: number): Block => ({
    used: whole.used.filter((column) => start <= column && column <= last),
    named: whole.named.filter(({ column }) => start <= column && column <= last),
  });
  for (let k = 1; k < whole.named.length; k++) {
    const last = whole.named[k - 1].column;
    const next = whole.named[k];
    const between = whole.used.filter((column) => last < column && column < next.column);
    if (between.length === 0) continue;
    const left = blockUpTo(last);
    if (!startsTable(header, body, left, between, next)) continue;
    blocks.push(left);
    start = last + 1;
  }
  return [...blocks, blockUpTo(Infinity)];
}
