import { type Diagnostic, ModelError } from "../errors.js";
import { toCondition } from "../expression/logical.js";
import { toExpression } from "../expression/numeric.js";
import type { PrintOptions } from "../expression/print.js";
import type { ConditionLike, ExpressionLike } from "../expression/types.js";
import type { Sense } from "../linear/linear-program.js";
import type { Settings } from "../options.js";
import { declareIntervals, type IntervalOptions } from "../scheduling/declare.js";
import type { IntervalVar } from "../scheduling/interval.js";
import { addRows } from "./add-rows.js";
import type { Block } from "./blocks.js";
import { type Constraint, checkedTolerance } from "./constraint.js";
import { growFamily, spaceOfNewMember } from "./growth.js";
import { type IndexSet, type IndexSpace, ProductSpace, SCALAR, type Subscripts } from "./index-space.js";
import { Indexed } from "./indexed.js";
import { type NamedExpression, Parameter } from "./named.js";
import { formatName, type Member } from "./names.js";
import { checkedObjectiveOptions, type Objective, type ObjectiveOptions } from "./objective.js";
import { printModel } from "./print-model.js";
import { cloneInto } from "./snapshot.js";
import { type ComponentKind, type ComponentTypes, ModelStore, STORE } from "./store.js";
import { applyVariableOptions, checkOptionNames, type Variable, type VariableOptions } from "./variable.js";
import { ModelView } from "./view.js";

/** What `subjectTo` takes beside the condition. */
export interface ConstraintOptions {
  /** The absolute violation that the final check accepts, in place of the default. */
  readonly tolerance?: number;
}

/** Data by set and parameter name: numbers, strings, lists of members or tuples, nested objects, or lists of records. */
export type ModelData = Readonly<Record<string, unknown>>;

/** `ModelData`, or an object of an interface, which has no index signature. */
export type DataObject = ModelData | (object & { readonly [Symbol.iterator]?: never });

/** A function of a component's subscripts. */
export type Rule<Sets extends readonly IndexSet[], Result> = (...subscripts: Subscripts<Sets>) => Result;

type AnyRule<Result> = (...subscripts: Member[]) => Result;

function overSpace<Result>(space: IndexSpace, rule: unknown): Result[] {
  return Array.from({ length: space.size }, (_, at) => (rule as AnyRule<Result>)(...space.tupleAt(at)));
}

/** For a family that can leave no member out. */
function requiredOverSpace<Result>(name: string, space: IndexSpace, rule: unknown): Result[] {
  const results = overSpace<Result | undefined>(space, rule);
  const missing = results.indexOf(undefined);
  if (missing < 0) return results as Result[];
  const member = formatName(name, space.tupleAt(missing));
  throw new ModelError(`the rule of ${name} gave nothing for ${member}; does it lack a return?`);
}

/** Variables, constraints and an objective. Solving a model never changes it. */
export class Model {
  /** @internal */
  readonly [STORE]: ModelStore = new ModelStore();
  /** The tables by column and by row, to be read. @internal */
  readonly view: ModelView = new ModelView(this[STORE]);
  /** Instantiates a parsed model's text again. @internal */
  reload?: (data: ModelData) => Model;
  /** Without one, any feasible point is optimal. */
  objective: Objective | undefined;
  /** What the model's `option` statements set. Arguments to `solve` take precedence. */
  readonly options: Settings = {};
  /** Doubts that arose while the model was read or built. */
  readonly warnings: Diagnostic[] = [];

  /** A single variable, under a name that no other component has. */
  var(name: string, options: VariableOptions = {}): Variable {
    return this.vars(name, [], options).at();
  }

  /** A variable for each combination of members of `sets`. `options` may be a function of the subscripts. */
  vars<const Sets extends readonly IndexSet[]>(
    name: string,
    sets: Sets,
    options: VariableOptions | Rule<Sets, VariableOptions> = {},
  ): Indexed<Variable, Subscripts<Sets>> {
    const space = this.spaceFor(name, sets);
    const each = typeof options === "function" ? overSpace<VariableOptions>(space, options) : undefined;
    const shared = typeof options === "function" ? {} : { ...options, in: options.in && [...options.in] };
    for (const given of each ?? [shared]) checkOptionNames(name, given);
    const block = this.addColumns(name, space, (at) => each?.[at] ?? shared);
    if (space.size > 0 && each?.every((given) => given === undefined))
      this.warnOfSilentRule(name, "its variables have no bounds");
    return typed(this[STORE].declareVariables(block));
  }

  /** Adds one variable to the family `name`, which is declared if it is new. */
  addVariable(name: string, subscripts: readonly Member[], options: VariableOptions = {}): Variable {
    const store = this[STORE];
    const family = this.familyToGrow("variable", name);
    const space = spaceOfNewMember(name, subscripts, family);
    checkOptionNames(name, options);
    const block = this.addColumns(name, space, () => options);
    const variable = store.columns.variable(block.first);
    if (family) growFamily(family, space.tupleAt(0), variable);
    else store.declareVariables(block);
    return variable;
  }

  /** A task in a schedule. */
  interval(name: string, options: IntervalOptions = {}): IntervalVar {
    return this.intervals(name, [], options).at();
  }

  /** An interval for each combination of members of `sets`. `options` may be a function of the subscripts. */
  intervals<const Sets extends readonly IndexSet[]>(
    name: string,
    sets: Sets,
    options: IntervalOptions | Rule<Sets, IntervalOptions> = {},
  ): Indexed<IntervalVar, Subscripts<Sets>> {
    const space = this.spaceFor(name, sets);
    const each = requiredOverSpace<IntervalOptions>(
      name,
      space,
      typeof options === "function" ? options : () => options,
    );
    return typed(declareIntervals(this[STORE], name, space, each));
  }

  /** A number that can be changed between solves. A plain number does for one that never changes. */
  param(name: string, value: number): Parameter {
    return this.params(name, [], () => value).at();
  }

  /** A parameter for each combination of members of `sets`, at the number that `value` gives for it. */
  params<const Sets extends readonly IndexSet[]>(
    name: string,
    sets: Sets,
    value: Rule<Sets, number>,
  ): Indexed<Parameter, Subscripts<Sets>> {
    const space = this.spaceFor(name, sets);
    const items = overSpace<number>(space, value).map((number, at) => {
      const subscripts = space.tupleAt(at);
      return new Parameter(formatName(name, subscripts), number, subscripts);
    });
    return typed(this[STORE].declare("parameter", new Indexed(name, space, (at) => items[at])));
  }

  /** Names an expression, as a defined variable does. */
  define(name: string, expr: ExpressionLike): NamedExpression;
  /** Names an expression for each combination of members of `sets`. */
  define<const Sets extends readonly IndexSet[]>(
    name: string,
    sets: Sets,
    rule: Rule<Sets, ExpressionLike>,
  ): Indexed<NamedExpression, Subscripts<Sets>>;
  define(name: string, setsOrExpr: unknown, rule?: unknown): unknown {
    const space = this.spaceFor(name, rule ? (setsOrExpr as IndexSet[]) : []);
    const bodies = (rule ? requiredOverSpace(name, space, rule) : [setsOrExpr]).map(toExpression);
    const family = this[STORE].declareExpressions(name, space, bodies);
    return rule ? family : family.at();
  }

  /** Adds a single constraint, under a name that no other component has. */
  subjectTo(name: string, condition: ConditionLike, options?: ConstraintOptions): Constraint;
  /**
   * A constraint for each combination of members of `sets`, except where `rule` returns `undefined`.
   * `Given` is inferred, so that a rule with no `return` gives `void` and does not compile.
   */
  subjectTo<
    const Sets extends readonly IndexSet[],
    Given extends ConditionLike | undefined = ConditionLike | undefined,
  >(
    name: string,
    sets: Sets,
    rule: Rule<Sets, Given>,
    options?: ConstraintOptions,
  ): Indexed<Constraint, Subscripts<Sets>>;
  subjectTo(name: string, second: unknown, third?: unknown, fourth?: ConstraintOptions): unknown {
    const indexed = typeof third === "function";
    const space = this.spaceFor(name, indexed ? (second as IndexSet[]) : []);
    const tolerance = (indexed ? fourth : (third as ConstraintOptions | undefined))?.tolerance;
    if (tolerance !== undefined) checkedTolerance(tolerance, name);
    const rule = indexed ? (third as AnyRule<unknown>) : () => toCondition(second);
    const added = addRows(this[STORE].rows, space, rule);
    if (space.size > 0 && added.size === 0) this.warnOfSilentRule(name, "there is no such constraint");
    const family = this[STORE].declareConstraints(name, added);
    if (tolerance !== undefined) for (const constraint of family) constraint.tolerance = tolerance;
    return indexed ? family : family.at();
  }

  /** Adds one constraint to the family `name`, which is declared if it is new. */
  addConstraint(name: string, subscripts: readonly Member[], condition: ConditionLike): Constraint {
    const store = this[STORE];
    const family = this.familyToGrow("constraint", name);
    const space = spaceOfNewMember(name, subscripts, family);
    const constraint = store.rows.constraint(store.rows.addCondition(toCondition(condition)));
    if (family) {
      store.rows.closeBlock(name, space);
      growFamily(family, space.tupleAt(0), constraint);
    } else store.declareConstraints(name, space);
    return constraint;
  }

  /** All objectives. A solve takes them by priority and weight if any has one, and otherwise takes `objective` alone. */
  get objectives(): readonly Objective[] {
    const { objective } = this;
    const { objectives } = this[STORE];
    if (objective === undefined) return [];
    return objectives.includes(objective) ? objectives : [objective];
  }

  /** Adds an objective beside the earlier ones. */
  addObjective(name: string, sense: Sense, expr: ExpressionLike, options: ObjectiveOptions = {}): void {
    if (sense !== "minimize" && sense !== "maximize")
      throw new ModelError(`the sense of ${name} must be "minimize" or "maximize"`);
    if (this.objectives.some((earlier) => earlier.name === name))
      throw new ModelError(`the name ${name} is already used by an objective`);
    const { priority = 0, ...rest } = checkedObjectiveOptions(name, options);
    const objective = { name, sense, expr: toExpression(expr), priority, ...rest };
    this[STORE].objectives = [...this.objectives, objective];
    this.objective ??= objective;
  }

  /** Sets the objective, replacing any earlier one. */
  minimize(expr: ExpressionLike, name = "objective"): void {
    this.objective = { name, sense: "minimize", expr: toExpression(expr) };
  }

  /** Sets the objective, replacing any earlier one. */
  maximize(expr: ExpressionLike, name = "objective"): void {
    this.objective = { name, sense: "maximize", expr: toExpression(expr) };
  }

  /** Finds a variable by its declared name and its subscripts. It throws if there is none. */
  variable(name: string, ...subscripts: Member[]): Variable {
    return this[STORE].family("variable", name).at(...subscripts);
  }

  /** Finds a constraint by its declared name and its subscripts. It throws if there is none. */
  constraint(name: string, ...subscripts: Member[]): Constraint {
    return this[STORE].family("constraint", name).at(...subscripts);
  }

  /** Finds a parameter that `param` or `params` made, or a numeric one of a parsed model. It throws if there is none. */
  parameter(name: string, ...subscripts: Member[]): Parameter {
    const store = this[STORE];
    const parsed = store.declarations.has(name) ? undefined : store.textParameters?.family(name);
    return (parsed ?? store.family("parameter", name)).at(...subscripts);
  }

  /** Finds a named expression, or a parsed model's defined variable. It throws if there is none. */
  expression(name: string, ...subscripts: Member[]): NamedExpression {
    return this[STORE].family("expression", name).at(...subscripts);
  }

  /** Finds an interval by its declared name and its subscripts. It throws if there is none. */
  intervalVar(name: string, ...subscripts: Member[]): IntervalVar {
    return this[STORE].family("interval", name).at(...subscripts);
  }

  /** The variables declared under `name`, or all of them. */
  variables(name?: string): Variable[] {
    const { columns } = this[STORE];
    if (name !== undefined) return [...this[STORE].family("variable", name)];
    return Array.from({ length: columns.count }, (_, column) => columns.variable(column));
  }

  /** The constraints declared under `name`, or all of them, active or not. */
  constraints(name?: string): Constraint[] {
    const { rows } = this[STORE];
    if (name !== undefined) return [...this[STORE].family("constraint", name)];
    return Array.from({ length: rows.count }, (_, row) => rows.constraint(row));
  }

  /** A new model from this one's text, with `data` laid over its data. Changes made through the API do not carry over. */
  withData(data: DataObject): Model {
    if (this.reload) return this.reload(data as ModelData);
    throw new ModelError("withData needs a parsed model; in one built by calls, use param() and set its value");
  }

  /** A copy that changes apart from this model. Find its components by name, as in `copy.variable("x")`. */
  clone(): Model {
    return cloneInto(new Model(), this);
  }

  /** Every declaration, one member a line. */
  toString(options?: PrintOptions): string {
    this[STORE].settle();
    return printModel(this, options);
  }

  private addColumns(name: string, space: IndexSpace, optionsAt: (position: number) => VariableOptions): Block {
    const { columns } = this[STORE];
    const block = columns.addBlock(name, space);
    try {
      for (let at = 0; at < space.size; at++) applyVariableOptions(columns, block.first + at, optionsAt(at));
    } catch (error) {
      columns.dropLastBlock();
      throw error;
    }
    return block;
  }

  private familyToGrow<Kind extends ComponentKind>(
    kind: Kind,
    name: string,
  ): Indexed<ComponentTypes[Kind]> | undefined {
    const store = this[STORE];
    if (store.declarations.has(name)) return store.family(kind, name);
    store.requireNewName(name);
    return undefined;
  }

  private warnOfSilentRule(name: string, consequence: string): void {
    const message = `the rule of ${name} gave nothing for any member, so ${consequence}; does it lack a return?`;
    this.warnings.push({ message });
  }

  private spaceFor(name: string, sets: readonly IndexSet[]): IndexSpace {
    this[STORE].requireNewName(name);
    return sets?.length === 0 ? SCALAR : new ProductSpace(name, sets);
  }
}

function typed<Item, Key extends readonly Member[]>(family: Indexed<Item>): Indexed<Item, Key> {
  return family as unknown as Indexed<Item, Key>;
}
