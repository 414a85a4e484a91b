import { type Diagnostic, ModelError, type SourceLocation } from "../errors.js";
import type { Expression } from "../expression/types.js";
import type { Basis } from "../linear/backend.js";
import type { IntervalVar } from "../scheduling/interval.js";
import type { Block } from "./blocks.js";
import type { Constraint } from "./constraint.js";
import type { Counterparts } from "./counterparts.js";
import type { IndexSpace } from "./index-space.js";
import { Indexed } from "./indexed.js";
import { NamedExpression, type Parameter } from "./named.js";
import { formatName } from "./names.js";
import { RowTable } from "./row-table.js";
import type { Variable } from "./variable.js";
import { VariableTable } from "./variable-table.js";
import type { WrittenSides } from "./written-sides.js";

interface ComponentTypes {
  variable: Variable;
  constraint: Constraint;
  parameter: Parameter;
  expression: NamedExpression;
  interval: IntervalVar;
}

export type ComponentKind = keyof ComponentTypes;

export type Declaration = {
  [Kind in ComponentKind]: {
    readonly kind: Kind;
    readonly family: Indexed<ComponentTypes[Kind]>;
    readonly location?: SourceLocation;
  };
}[ComponentKind];

/** A solved point, by column and by row, for the statements that follow `solve;`. */
export interface SolvedState {
  /** The snapshot that was solved. The model itself may have changed since. */
  readonly store?: ModelStore;
  readonly values: Float64Array;
  readonly rowDuals?: Float64Array;
  readonly reducedCosts?: Float64Array;
  readonly basis?: Basis;
}

/** What the statements after `solve;` came to. An error ends them, and is told in `output` too. */
export interface AfterSolve {
  readonly output: string;
  readonly warnings: Diagnostic[];
  readonly errors: Diagnostic[];
}

/** The files of the statements after `solve;`, as far as they are known without a solution. */
export interface ReportFiles {
  readonly inputs: readonly string[];
  /** The warnings that are due if nothing more is written. */
  readonly unwritten: readonly Diagnostic[];
  /** For a solve that found no solution: writes what was printed before it, and warns of each file. */
  close(): AfterSolve;
}

function withArticle(kind: ComponentKind): string {
  return `${/^[aeiou]/.test(kind) ? "an" : "a"} ${kind}`;
}

/** The tables behind a `Model`, which a parser fills directly. */
export class ModelStore {
  readonly columns = new VariableTable();
  readonly rows = new RowTable(this.columns);
  /** Every named expression, each after those that it was declared with. */
  readonly definitions: NamedExpression[] = [];
  readonly declarations = new Map<string, Declaration>();
  /** Doubts that are worth showing only when the model is being checked, such as unused names. */
  readonly lints: Diagnostic[] = [];
  /** In a snapshot: the way from the original's trees to its own. */
  counterparts?: Counterparts;
  /** What the statements before `solve;` printed. */
  output = "";
  /** Runs the statements after `solve;`. */
  afterSolve?: (state: SolvedState) => AfterSolve;
  reportFiles?: ReportFiles;
  /** Whether `afterSolve` reads duals or the basis, which cost an extra solve on some backends. */
  needsDuals = false;

  requireNewName(name: string): void {
    if (typeof name !== "string" || name === "") throw new ModelError("a component needs a name as its first argument");
    const taken = this.declarations.get(name);
    if (taken) throw new ModelError(`the name ${name} is already used by ${withArticle(taken.kind)}`);
  }

  declare<Kind extends ComponentKind>(
    kind: Kind,
    family: Indexed<ComponentTypes[Kind]>,
    location?: SourceLocation,
  ): Indexed<ComponentTypes[Kind]> {
    this.declarations.set(family.name, { kind, family, location } as Declaration);
    return family;
  }

  /** Declares a block that `columns.addBlock` made. */
  declareVariables({ name, space, first, location }: Block): Indexed<Variable> {
    return this.declare("variable", new Indexed(name, space, (at) => this.columns.variable(first + at)), location);
  }

  /** Declares the latest `space.size` rows. */
  declareConstraints(
    name: string,
    space: IndexSpace,
    location?: SourceLocation,
    written?: WrittenSides,
  ): Indexed<Constraint> {
    const block = this.rows.closeBlock(name, space, location);
    if (written) this.rows.written.set(block, written);
    const { first } = block;
    return this.declare("constraint", new Indexed(name, space, (at) => this.rows.constraint(first + at)), location);
  }

  /** Declares defined variables, with a body for each tuple of `space`. */
  declareExpressions(
    name: string,
    space: IndexSpace,
    bodies: readonly Expression[],
    location?: SourceLocation,
  ): Indexed<NamedExpression> {
    const named = bodies.map((body, at) => {
      const subscripts = space.tupleAt(at);
      return new NamedExpression(formatName(name, subscripts), body, subscripts);
    });
    for (const definition of named) this.definitions.push(definition);
    return this.declare("expression", new Indexed(name, space, (at) => named[at]), location);
  }

  family<Kind extends ComponentKind>(kind: Kind, name: string): Indexed<ComponentTypes[Kind]> {
    const found = this.declarations.get(name);
    if (found?.kind === kind) return found.family as Indexed<ComponentTypes[Kind]>;
    throw new ModelError(
      `the model has no ${kind} named ${name}${found ? `; that name is ${withArticle(found.kind)}'s` : ""}`,
    );
  }
}
