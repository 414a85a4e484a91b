import type { Simulator } from "../expression/calls.js";
import { type Folder, foldTree } from "../expression/fold.js";
import type { AnyExpression, Expression } from "../expression/types.js";
import type { VariableTable } from "../model/variable-table.js";
import { CODECS, type Codec, type Packing } from "./node-details.js";
import type { NodeId, PortableTrees } from "./portable-model.js";

export class TreePacker implements Folder<NodeId> {
  private readonly kinds: AnyExpression["kind"][] = [];
  private readonly details: unknown[] = [];
  private readonly links: number[] = [];
  private readonly known = new Map<AnyExpression, NodeId>();
  private readonly packing: Packing;

  constructor(columns: VariableTable) {
    this.packing = { columns, surfaces: new Map(), blackBoxes: new Map() };
  }

  get trees(): PortableTrees {
    return { kinds: this.kinds, details: this.details, links: Int32Array.from(this.links) };
  }

  readonly add = (root: AnyExpression): NodeId => foldTree(root, this, this.known);

  enter(node: AnyExpression): NodeId | undefined {
    const { kind } = node;
    if (kind !== "linear" && kind !== "variable" && kind !== "parameter") return undefined;
    const id = this.known.get(node) ?? this.leave(node, []);
    this.known.set(node, id);
    return id;
  }

  leave(node: AnyExpression, children: NodeId[]): NodeId {
    this.details.push((CODECS[node.kind] as Codec).detailOf(node, this.packing));
    this.links.push(children.length);
    for (const child of children) this.links.push(child);
    return this.kinds.push(node.kind) - 1;
  }
}

/** The nodes by their numbers. `functions` are the black boxes, by name. */
export function unpackTrees(
  { kinds, details, links }: PortableTrees,
  columns: VariableTable,
  functions: Readonly<Record<string, Simulator>>,
): AnyExpression[] {
  const unpacking = { columns, functions, surfaces: new Map() };
  const nodes: AnyExpression[] = [];
  let at = 0;
  for (const [id, kind] of kinds.entries()) {
    const args = new Array<Expression>(links[at++]);
    for (let k = 0; k < args.length; k++) args[k] = nodes[links[at++]] as Expression;
    nodes.push(CODECS[kind].make(args, details[id], unpacking));
  }
  return nodes;
}
