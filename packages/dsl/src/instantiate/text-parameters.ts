/** `model.parameter(name)` for a parsed model. What depends on a changed value is built again in its place. */
import { formatName, Indexed, ModelError, type Objective, Parameter, type TextParameters } from "@sppa/core";
import type { Dependencies, Dependent } from "../compile/dependencies.js";
import type { ModelSymbol, ObjectiveSymbol, ParamSymbol } from "../compile/symbols.js";
import type { Origin } from "../data/supplied.js";
import { type MemberSet, readTuple } from "../sets/member-set.js";
import { areEqualSets } from "../sets/operations.js";
import { Problems } from "../source.js";
import { declaredName, givesData } from "../syntax/forms.js";
import { assign } from "./assignments.js";
import type { Context, DataSlot } from "./context.js";
import { type CompiledStatement, repeatingErrors } from "./statements.js";
import { lowestValue } from "./unused-entries.js";

const FROM_CALLER: Origin = { diagnostic: (_, message) => ({ file: "parameter", message }) };
const REMEDY = "call withData for a new model";

export class EditableParameters implements TextParameters {
  /** The statements after `solve;` put others in the scope. */
  private readonly dependencies: Dependencies;
  private readonly symbols: ReadonlyMap<string, ModelSymbol>;
  private readonly families = new Map<string, Indexed<Parameter>>();
  /** The parameters that have been set, with their values before that. */
  private readonly originals = new Map<Parameter, number | undefined>();
  private readonly stale = new Set<CompiledStatement>();
  /** The entries that each variable, constraint and objective was built with. */
  private readonly shapes = new Map<string, MemberSet>();
  /** For each declaration that has been built again, the columns that it has left without a possible value. */
  private readonly impossible = new Map<CompiledStatement, number[]>();
  private readonly objectives = new WeakMap<Objective, () => Objective>();

  constructor(
    private readonly context: Context,
    private readonly statements: readonly CompiledStatement[],
  ) {
    const { scope, builtNames } = context;
    this.dependencies = scope.dependencies;
    this.symbols = new Map([...scope.symbols].filter(([name]) => builtNames.has(name)));
    const built = new Map(scope.model.objectives.map((objective) => [objective.name, objective]));
    for (const symbol of this.symbols.values()) if (symbol.kind === "objective") this.trace(symbol, built);
  }

  family(name: string): Indexed<Parameter> | undefined {
    const symbol = this.symbols.get(name);
    if (symbol?.kind !== "param") return undefined;
    if (symbol.isSymbolic) throw new ModelError(`${name} is symbolic, and a Parameter holds a number; ${REMEDY}`);
    if (this.families.size === 0) this.startWatching();
    const family = this.families.get(name) ?? this.familyOf(symbol);
    this.families.set(name, family);
    return family;
  }

  rebuild(): boolean {
    if (this.stale.size === 0) return false;
    const { source, effort, model, builder } = this.context.scope;
    for (const one of this.statements) {
      if (!this.stale.has(one)) continue;
      const problems = new Problems();
      effort.startStatement();
      problems.attempt(source, one.statement, repeatingErrors(this.stepToRebuild(one)));
      problems.throwIfAny();
      this.stale.delete(one);
      this.noteImpossible(one);
      this.watch(one);
    }
    const { objective, objectives } = model;
    const rebuilt = objectives.map((one) => this.objectives.get(one)?.() ?? one);
    builder.setObjectives(rebuilt);
    model.objective = objective && rebuilt[objectives.indexOf(objective)];
    this.requireImpossibleUsed();
    return true;
  }

  freeze(): <Value>(run: () => Value) => Value {
    const valuesOfNow = (): Map<Parameter, number> =>
      new Map(Array.from(this.originals.keys(), (one) => [one, one.value]));
    const frozen = this.context.scope.model.view.afterSolve ? valuesOfNow() : new Map<Parameter, number>();
    return (run) => {
      const latest = valuesOfNow();
      for (const [parameter, value] of latest)
        parameter.value = frozen.get(parameter) ?? this.originals.get(parameter) ?? value;
      try {
        return run();
      } finally {
        for (const [parameter, value] of latest) parameter.value = value;
      }
    };
  }

  private noteImpossible(one: CompiledStatement): void {
    const symbol = this.symbols.get(declaredName(one.statement) ?? "");
    if (symbol?.kind !== "var" || symbol.isDefined) return;
    const { columns } = this.context.scope.model.view;
    const own = Array.from({ length: symbol.domain.members().size }, (_, at) => symbol.firstColumn + at);
    this.impossible.set(
      one,
      own.filter((column) => lowestValue(columns, column) === undefined),
    );
  }

  /** A new model would leave such an entry out if nothing uses it, where this one would be infeasible. */
  private requireImpossibleUsed(): void {
    const { view, objectives } = this.context.scope.model;
    const { entryColumn, entryValue, entryCount, conditions } = view.rows;
    for (const [one, columns] of this.impossible) {
      if (columns.length === 0) continue;
      const unused = new Set(columns);
      for (let entry = 0; entry < entryCount; entry++) if (entryValue[entry] !== 0) unused.delete(entryColumn[entry]);
      for (const tree of [...conditions.values(), ...objectives.map(({ expr }) => expr)])
        for (const { column } of tree.variables()) unused.delete(column);
      const [first] = unused;
      if (first === undefined) continue;
      this.stale.add(one);
      throw new ModelError(
        `no value meets the declaration of ${view.columns.nameOf(first)} now, and nothing uses it; ${REMEDY}`,
      );
    }
  }

  private trace({ domain, objectiveAt }: ObjectiveSymbol, built: ReadonlyMap<string, Objective>): void {
    for (let position = 0; position < domain.members().size; position++) {
      const buildAgain = (): Objective => {
        const objective = objectiveAt(position);
        this.objectives.set(objective, buildAgain);
        return objective;
      };
      const first = built.get(domain.nameAt(position));
      if (first) this.objectives.set(first, buildAgain);
    }
  }

  private familyOf(symbol: ParamSymbol): Indexed<Parameter> {
    const members = symbol.domain.members();
    const known = new Map<number, Parameter>();
    return new Indexed(symbol.name, symbol.domain.space(), (position) => {
      const parameter = known.get(position) ?? this.parameterOf(symbol, members, position);
      known.set(position, parameter);
      return parameter;
    });
  }

  private parameterOf({ name, domain, span, valueAt }: ParamSymbol, members: MemberSet, position: number): Parameter {
    const { scope, slots } = this.context;
    const slot = slots.get(name) as DataSlot;
    const key = readTuple(members, position);
    const read = (): number => {
      const at = domain.members().find(key, 0);
      if (at < 0) throw new ModelError(domain.explainAbsence(key).message);
      return repeatingErrors(() => valueAt(at, span) as number)();
    };
    const write = (value: number): void => {
      if (slot.isComputed)
        throw new ModelError(`${name} is computed by its declaration; write \`default\` there in place of \`:=\``);
      let before: number | undefined;
      scope.succeeds(() => {
        before = read();
      });
      if (value === before) return;
      if (!this.originals.has(parameter)) this.originals.set(parameter, before);
      assign(slot, key, value, FROM_CALLER);
      this.dependencies.forgetReaders(name);
      const declaration = this.statements.find(({ statement }) => statement === span);
      if (declaration && slot.isRestricted) this.stale.add(declaration);
    };
    const parameter = new Parameter(formatName(name, key), { read, write }, key);
    return parameter;
  }

  private startWatching(): void {
    for (const { name, kind, domain } of this.symbols.values())
      if (kind !== "set" && kind !== "param" && kind !== "function") this.shapes.set(name, domain.members());
    for (const one of this.statements) this.watch(one);
  }

  private watch(one: CompiledStatement): void {
    const symbol = this.symbols.get(declaredName(one.statement) ?? "");
    const owners: (Dependent | undefined)[] = [one.owner, symbol?.kind === "var" ? symbol.attributes : undefined];
    for (const owner of owners) owner?.onChange(() => this.stale.add(one), this);
  }

  private stepToRebuild({ statement, step }: CompiledStatement): () => void {
    const symbol = this.symbols.get(declaredName(statement) ?? "");
    const refuse = (cause: string) => (): never => {
      throw new ModelError(`${cause} depends on a parameter that has been changed; ${REMEDY}`);
    };
    if (givesData(statement)) return refuse("the data that this statement gives");
    if (statement.kind === "check") return step;
    if (symbol === undefined) return () => {};
    const shape = this.shapes.get(symbol.name);
    if (shape === undefined) return step;
    return () => {
      if (!areEqualSets(shape, symbol.domain.members())) refuse(`which entries ${symbol.name} has`)();
      if (symbol.kind === "objective") return;
      const hasDoubts = [...this.symbols.values()].some((other) => other.kind === "var" && other.doubtful);
      if (hasDoubts || !("rebuild" in symbol && symbol.rebuild?.())) refuse(symbol.name)();
    };
  }
}
