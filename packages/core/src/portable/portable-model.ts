/** A model as plain data, which `structuredClone` carries to another thread or process of the same build. */
import type { Diagnostic, SourceLocation } from "../errors.js";
import type { AnyExpression } from "../expression/types.js";
import type { Block } from "../model/blocks.js";
import type { Objective } from "../model/objective.js";
import type { PackedSpace } from "../model/packed-space.js";
import type { RowTable } from "../model/row-table.js";
import type { ComponentKind } from "../model/store.js";
import type { Side, VariableTable } from "../model/variable-table.js";
import type { WrittenSides } from "../model/written-sides.js";
import type { Settings } from "../options.js";
import type { IntervalVar } from "../scheduling/interval.js";

/** The number of a node among the `PortableTrees`. */
export type NodeId = number;

/** Every node after its children. A node that trees share is listed once. */
export interface PortableTrees {
  readonly kinds: readonly AnyExpression["kind"][];
  /** What each node holds beside its children. */
  readonly details: readonly unknown[];
  /** For each node in turn: how many children it has, and then those. */
  readonly links: Int32Array;
}

export interface PortableBlock extends Omit<Block, "space"> {
  readonly space: PackedSpace;
}

export type PortableColumns = Pick<
  VariableTable,
  "count" | "lower" | "upper" | "integer" | "start" | "fixed" | "choices"
>;

export type PortableRows = Pick<
  RowTable,
  | "count"
  | "entryCount"
  | "lower"
  | "upper"
  | "regrouped"
  | "rowStart"
  | "entryColumn"
  | "entryValue"
  | "inactive"
  | "tolerances"
  | "hasOptionalIntervals"
>;

export interface PortableInterval extends Pick<IntervalVar, "name" | "optional"> {
  readonly shortest: number;
  readonly columns: readonly number[];
}

export interface PortableDeclaration {
  readonly kind: ComponentKind;
  readonly name: string;
  readonly space: PackedSpace;
  readonly location?: SourceLocation;
  /** Columns, rows, nodes, or places in `intervals`, by `kind`. */
  readonly items: Int32Array;
}

export interface PortableModel {
  readonly columns: PortableColumns;
  readonly columnBlocks: readonly PortableBlock[];
  readonly followed: Readonly<Record<Side, readonly (readonly [number, NodeId])[]>>;
  readonly rows: PortableRows;
  readonly rowBlocks: readonly PortableBlock[];
  /** It arrives without its class. */
  readonly written: WrittenSides;
  readonly conditions: readonly (readonly [number, NodeId])[];
  readonly intervals: readonly PortableInterval[];
  readonly declarations: readonly PortableDeclaration[];
  readonly definitions: readonly NodeId[];
  readonly objectives: readonly (Omit<Objective, "expr"> & { readonly expr: NodeId })[];
  /** The place of the model's `objective` among them. */
  readonly objectiveAt: number;
  readonly unbuiltObjectives: readonly (readonly [string, readonly Diagnostic[]])[];
  readonly trees: PortableTrees;
  readonly options: Settings;
  readonly warnings: readonly Diagnostic[];
  readonly objectiveWarnings: readonly Diagnostic[];
  readonly output: string;
}
