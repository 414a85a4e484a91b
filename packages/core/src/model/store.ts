import { type Diagnostic, ModelError, type SourceLocation } from "../errors.js";
import type { Expression } from "../expression/types.js";
import type { IntervalVar } from "../scheduling/interval.js";
import type { Block } from "./blocks.js";
import type { Constraint } from "./constraint.js";
import type { Counterparts } from "./counterparts.js";
import { type IndexSpace, SCALAR } from "./index-space.js";
import { Indexed } from "./indexed.js";
import { NamedExpression, type Parameter } from "./named.js";
import { formatName } from "./names.js";
import type { Objective } from "./objective.js";
import { RowTable } from "./row-table.js";
import type { Variable } from "./variable.js";
import { VariableTable } from "./variable-table.js";
import type { AfterSolve, ReportFiles, SolvedState } from "./view.js";

export interface ComponentTypes {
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

function withArticle(kind: ComponentKind): string {
  return `${/^[aeiou]/.test(kind) ? "an" : "a"} ${kind}`;
}

/** The parameters of a model that was read from text, which builds again what depends on them. */
export interface TextParameters {
  /** `undefined` if the text has no such parameter. */
  family(name: string): Indexed<Parameter> | undefined;
  /** False if nothing was due. */
  rebuild(): boolean;
  /** Gives a function that runs its argument with the values that the parameters have now. */
  freeze(): <Value>(run: () => Value) => Value;
}

/** The key of a model's store. The package does not export it, so only `core` can name that field. */
export const STORE = Symbol("store");

/** The tables behind a `Model`. `ModelView` says what each field holds. */
export class ModelStore {
  readonly columns = new VariableTable();
  readonly rows = new RowTable(this.columns);
  readonly definitions: NamedExpression[] = [];
  readonly declarations = new Map<string, Declaration>();
  readonly lints: Diagnostic[] = [];
  readonly doubts: Diagnostic[] = [];
  /** They count while the model's `objective` is one of them. */
  objectives: readonly Objective[] = [];
  /** The errors of those that lack data, which matter only if one is chosen. */
  readonly unbuiltObjectives = new Map<string, ModelError>();
  /** The warnings that hold unless an objective is chosen by name. */
  objectiveWarnings = new Set<Diagnostic>();
  textParameters?: TextParameters;
  counterparts?: Pick<Counterparts, "of">;
  output = "";
  afterSolve?: (state: SolvedState) => AfterSolve;
  reportFiles?: ReportFiles;
  writeWorkbooks?: () => Promise<Diagnostic[]>;
  needsDuals = false;
  needsBasis = false;
  private readonly nameLists: Declaration[] = [];

  /** Brings up to date all that follows a parameter. */
  settle(): void {
    if (this.textParameters?.rebuild()) for (const apply of this.columns.byCaller?.values() ?? []) apply();
    this.columns.followParameters();
  }

  requireNewName(name: string): void {
    if (typeof name !== "string" || name === "") throw new ModelError("a component needs a name as its first argument");
    const taken = this.declarations.get(name) ?? this.listed("variable", name) ?? this.listed("constraint", name);
    if (taken) throw new ModelError(`the name ${name} is already used by ${withArticle(taken.kind)}`);
  }

  declare<Kind extends ComponentKind>(
    kind: Kind,
    family: Indexed<ComponentTypes[Kind]>,
    location?: SourceLocation,
  ): Indexed<ComponentTypes[Kind]> {
    const declaration = { kind, family, location } as Declaration;
    this.declarations.set(family.name, declaration);
    if (family.space.areNames) this.nameLists.push(declaration);
    return family;
  }

  /** Declares a block that `columns.addBlock` made. */
  declareVariables({ name, space, first, location }: Block): Indexed<Variable> {
    return this.declare("variable", new Indexed(name, space, (at) => this.columns.variable(first + at)), location);
  }

  /** Declares the latest `space.size` rows. */
  declareConstraints(name: string, space: IndexSpace, location?: SourceLocation): Indexed<Constraint> {
    const { first } = this.rows.closeBlock(name, space, location);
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
    const found = this.declarations.get(name) ?? this.listed(kind, name);
    if (found?.kind === kind) return found.family as Indexed<ComponentTypes[Kind]>;
    throw new ModelError(
      `the model has no ${kind} named ${name}${found ? `; that name is ${withArticle(found.kind)}'s` : ""}`,
    );
  }

  /** A column or a row that a file has named, as a family of its own. */
  private listed(kind: ComponentKind, name: string): Declaration | undefined {
    for (const list of this.nameLists) {
      const position = list.kind === kind ? list.family.space.positionOf([name]) : -1;
      if (position >= 0)
        return { kind, family: new Indexed(name, SCALAR, () => list.family.itemAt(position)) } as Declaration;
    }
    return undefined;
  }
}
