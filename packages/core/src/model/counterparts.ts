import type { ExternalFunctionExpression } from "../expression/calls.js";
import { foldTree } from "../expression/fold.js";
import { LinearExpression, MonomialTermExpression, SumExpression } from "../expression/numeric.js";
import type { AnyExpression, Expression } from "../expression/types.js";
import type { PiecewiseLinearFunction } from "../piecewise/piecewise-linear-function.js";
import { Parameter } from "./named.js";
import type { Variable } from "./variable.js";
import type { VariableTable } from "./variable-table.js";

/** Half of what a `Map` can hold. */
const MOST_KNOWN_NODES = 2 ** 23;

/**
 * Gives, for a tree over a model's components, the same tree over those of its snapshot.
 * A variable that the snapshot lacks stays as it is, to be refused by name where it is read.
 */
export class Counterparts {
  /** The piecewise-linear functions that the trees call. */
  readonly functions = new Set<PiecewiseLinearFunction>();
  /** Parameters and named expressions, each with a copy as it was. */
  private readonly frozen = new Map<AnyExpression, AnyExpression>();
  /** While the snapshot is being taken: the copies of interior nodes, so that what was shared stays shared. */
  private known: Map<AnyExpression, AnyExpression> | undefined = new Map();

  constructor(
    private readonly original: VariableTable,
    private readonly copy: VariableTable,
    private readonly replaceCall?: (call: ExternalFunctionExpression, args: Expression[]) => Expression,
  ) {}

  /** Ends the snapshot. A parameter or a named expression that it has not met is read as it is when asked for. */
  close(): void {
    this.known = undefined;
  }

  of<Node extends AnyExpression>(root: Node): Node {
    if (this.known && this.known.size > MOST_KNOWN_NODES) this.known.clear();
    return (this.enter(root) ?? foldTree<AnyExpression>(root, this, this.known)) as Node;
  }

  enter(node: AnyExpression): AnyExpression | undefined {
    switch (node.kind) {
      case "constant":
        return node;
      case "variable":
        return this.variable(node);
      case "monomial":
        return new MonomialTermExpression(this.of<Expression>(node.coefficient), this.variable(node.variable));
      case "linear":
        return this.linear(node);
      case "parameter":
        return this.frozen.get(node) ?? this.freeze(node, new Parameter(node.name, node.value, node.subscripts));
      case "named":
        return this.frozen.get(node);
      default:
        return undefined;
    }
  }

  leave(node: AnyExpression, args: AnyExpression[]): AnyExpression {
    if (node.kind === "piecewise") this.functions.add(node.fn);
    if (node.kind === "external" && this.replaceCall) return this.replaceCall(node, args as Expression[]);
    const made = node.withArgs(args);
    return node.kind === "named" ? this.freeze(node, made) : made;
  }

  private freeze(node: AnyExpression, made: AnyExpression): AnyExpression {
    if (this.known) this.frozen.set(node, made);
    return made;
  }

  private variable(node: Variable): Variable {
    return node.table === this.original && node.column < this.copy.count ? this.copy.variable(node.column) : node;
  }

  private linear(node: LinearExpression): AnyExpression {
    const earlier = this.known?.get(node);
    if (earlier) return earlier;
    const { table, columns, coefficients, constant } = node;
    if (table !== this.original) return node;
    if (columns.some((column) => column >= this.copy.count))
      return new SumExpression(node.args.map((term) => this.of(term)));
    const made = LinearExpression.ofColumns(this.copy, columns, coefficients, constant);
    this.known?.set(node, made);
    return made;
  }
}
