import { unreachable } from "../errors.js";
import type { AnyExpression } from "../expression/types.js";
import type { Block } from "../model/blocks.js";
import type { Model } from "../model/model.js";
import { packSpace } from "../model/packed-space.js";
import type { RowTable } from "../model/row-table.js";
import { type Declaration, STORE } from "../model/store.js";
import type { VariableTable } from "../model/variable-table.js";
import { INTERVAL_PARTS } from "../scheduling/interval.js";
import type {
  NodeId,
  PortableBlock,
  PortableColumns,
  PortableInterval,
  PortableModel,
  PortableRows,
} from "./portable-model.js";
import { TreePacker } from "./trees.js";

function packBlock(block: Block): PortableBlock {
  return { ...block, space: packSpace(block.space) };
}

function packColumns({ count, lower, upper, integer, start, fixed, choices }: VariableTable): PortableColumns {
  return {
    count,
    lower: lower.slice(0, count),
    upper: upper.slice(0, count),
    integer: integer.slice(0, count),
    start: new Map(start),
    fixed: new Map(fixed),
    choices: new Map(choices),
  };
}

function packRows(rows: RowTable): PortableRows {
  const { count, hasOptionalIntervals } = rows;
  const entryCount = rows.rowStart[count];
  return {
    count,
    entryCount,
    lower: rows.lower.slice(0, count),
    upper: rows.upper.slice(0, count),
    regrouped: rows.regrouped.slice(0, count),
    rowStart: rows.rowStart.slice(0, count + 1),
    entryColumn: rows.entryColumn.slice(0, entryCount),
    entryValue: rows.entryValue.slice(0, entryCount),
    inactive: new Set(rows.inactive),
    tolerances: new Map(rows.tolerances),
    hasOptionalIntervals,
  };
}

function itemsOf({ kind, family }: Declaration, packer: TreePacker, intervals: PortableInterval[]): Int32Array {
  switch (kind) {
    case "variable":
      return Int32Array.from(family, ({ column }) => column);
    case "constraint":
      return Int32Array.from(family, ({ row }) => row);
    case "parameter":
    case "expression":
      return Int32Array.from<AnyExpression>(family, packer.add);
    case "interval":
      return Int32Array.from(family, (interval) => {
        const { name, optional, shortest } = interval;
        const columns = INTERVAL_PARTS.map((part) => interval[part].column);
        return intervals.push({ name, optional, shortest, columns }) - 1;
      });
    default:
      return unreachable(kind);
  }
}

/** The model as it stands, without its statements after `solve;`. Its black boxes go by name. */
export function packModel(model: Model): PortableModel {
  const store = model[STORE];
  store.settle();
  const { columns, rows } = store;
  const { objective, objectives } = model;
  const packer = new TreePacker(columns);
  const packAll = (trees: ReadonlyMap<number, AnyExpression>): [number, NodeId][] =>
    Array.from(trees, ([at, tree]) => [at, packer.add(tree)]);
  const intervals: PortableInterval[] = [];
  const declarations = Array.from(store.declarations.values(), (declaration) => {
    const { kind, family, location } = declaration;
    const items = itemsOf(declaration, packer, intervals);
    return { kind, name: family.name, space: packSpace(family.space), location, items };
  });
  return {
    columns: packColumns(columns),
    columnBlocks: columns.blocks.map(packBlock),
    followed: { lower: packAll(columns.followed.lower), upper: packAll(columns.followed.upper) },
    rows: packRows(rows),
    rowBlocks: rows.blocks.map(packBlock),
    written: rows.written.copy(rows.count),
    conditions: packAll(rows.conditions),
    intervals,
    declarations,
    definitions: store.definitions.map((definition) => packer.add(definition)),
    objectives: objectives.map((one) => ({ ...one, expr: packer.add(one.expr) })),
    objectiveAt: objective ? objectives.indexOf(objective) : -1,
    unbuiltObjectives: Array.from(store.unbuiltObjectives, ([name, error]) => [name, error.diagnostics]),
    trees: packer.trees,
    options: { ...model.options },
    warnings: [...model.warnings],
    objectiveWarnings: [...store.objectiveWarnings],
    output: store.output,
  };
}
