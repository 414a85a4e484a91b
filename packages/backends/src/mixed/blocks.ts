import { type LinearProgram, ProgramBuilder } from "@sppa/core";

/** The columns that are in no row share one block. */
const WITHOUT_ROWS = -1;

/** For each column, the least column that rows connect it with. */
function leadersOf({ cost, rowLower, rowStart, entryColumn }: LinearProgram): Int32Array {
  const leader = new Int32Array(cost.length).map((_, column) => column);
  const find = (column: number): number => {
    let at = column;
    while (leader[at] !== at) {
      // Halving the path keeps later searches short.
      leader[at] = leader[leader[at]];
      at = leader[at];
    }
    return at;
  };
  for (let row = 0; row < rowLower.length; row++) {
    for (let entry = rowStart[row] + 1; entry < rowStart[row + 1]; entry++) {
      const first = find(entryColumn[entry - 1]);
      const second = find(entryColumn[entry]);
      leader[Math.max(first, second)] = Math.min(first, second);
    }
  }
  return leader.map((_, column) => find(column));
}

/** Columns that share no row with the others, and their rows. */
export interface Block {
  readonly columns: number[];
  readonly rows: number[];
  /** Rows, columns and nonzeros together. */
  size: number;
}

export function blocksOf(program: LinearProgram): Block[] {
  const { rowStart, entryColumn } = program;
  const leaders = leadersOf(program);
  const blocks = new Map<number, Block>();
  const blockOf = (leader: number): Block => {
    const block = blocks.get(leader) ?? { columns: [], rows: [], size: 0 };
    blocks.set(leader, block);
    return block;
  };
  for (let row = 0; row < program.rowLower.length; row++) {
    if (rowStart[row] === rowStart[row + 1]) continue;
    const block = blockOf(leaders[entryColumn[rowStart[row]]]);
    block.rows.push(row);
    block.size += 1 + rowStart[row + 1] - rowStart[row];
  }
  for (const [column, leader] of leaders.entries()) {
    const block = blockOf(blocks.has(leader) ? leader : WITHOUT_ROWS);
    block.columns.push(column);
    block.size++;
  }
  return [...blocks.values()];
}

/** A block as a program of its own, without the offset. */
export function programOfBlock(program: LinearProgram, { columns, rows }: Block): LinearProgram {
  const builder = new ProgramBuilder();
  const position = new Map(columns.map((column, k) => [column, k]));
  for (const j of columns) {
    const column = builder.addColumn(program.columnLower[j], program.columnUpper[j], program.integer[j] === 1);
    builder.addCost(column, program.cost[j]);
  }
  for (const row of rows) {
    for (let entry = program.rowStart[row]; entry < program.rowStart[row + 1]; entry++) {
      builder.addEntry(position.get(program.entryColumn[entry]) as number, program.entryValue[entry]);
    }
    builder.endRow(program.rowLower[row], program.rowUpper[row]);
  }
  return builder.build();
}
