/** All that a script has declared and computed since its last `reset`. */
import { type Diagnostic, type Host, Model, type Sense, type Simulator } from "@sppa/core";
import { Scope } from "../../compile/scope.js";
import type { ModelSymbol } from "../../compile/symbols.js";
import type { Supplied } from "../../data/supplied.js";
import type { Findings } from "../../findings.js";
import { type Context, newContext, type Step } from "../../instantiate/context.js";
import { compileStatement, repeatingErrors } from "../../instantiate/statements.js";
import type { JoinedSource } from "../../joined-source.js";
import type { Printer } from "../../output/printer.js";
import type { Declared } from "../../syntax/bindings.js";
import { Analyzer, type Declaration, type Effects, INITIAL_PROBLEM } from "../analysis/analyzer.js";
import { Component, type ComponentSymbol } from "./component.js";
import { Components } from "./components.js";
import { CurrentValueReader } from "./current-values.js";
import { declareGeneric } from "./generics.js";
import type { Options } from "./options.js";
import { NOT_SOLVED } from "./problem.js";
import { ProblemBook } from "./problems.js";

/** Under this name is read all that a solve, a `fix` or a `let` on a variable changes. */
export const VALUES = "current values";
/** Under this name is read whatever may change with any data or declaration. */
export const SHAPE = "current shape";

export interface Surroundings {
  readonly source: JoinedSource;
  readonly problems: Findings;
  readonly printer: Printer;
  readonly host: Host | undefined;
  readonly functions: Readonly<Record<string, Simulator>>;
  /** Data from outside the script, which a name gets when it is declared. */
  readonly standing: ReadonlyMap<string, Supplied>;
  /** The names whose data the caller gives. */
  readonly callerNames: ReadonlySet<string>;
  readonly warnings: Diagnostic[];
  readonly usedSuffixes: Set<string>;
}

function isComponentSymbol(symbol: ModelSymbol): symbol is ComponentSymbol {
  return ["var", "interval", "constraint", "objective"].includes(symbol.kind);
}

export class Workspace {
  readonly scope: Scope;
  readonly context: Context;
  readonly analyzer: Analyzer;
  readonly components: Components;
  readonly problems: ProblemBook;
  readonly values: CurrentValueReader;
  outcome = NOT_SOLVED;
  solveCount = 0;
  lastSense: Sense = "minimize";
  readonly seconds = { solve: 0, total_solve: 0 };
  /** The checks and the validations of data that are due before the next solve. */
  private readonly due = new Set<Step>();
  private readonly validations = new Map<string, Step>();
  private readonly checks: Step[] = [];

  constructor(
    private readonly surroundings: Surroundings,
    options: Options,
  ) {
    const { source, problems, printer, functions, callerNames } = surroundings;
    this.scope = new Scope(source, new Model(), []);
    this.scope.warnings = surroundings.warnings;
    this.analyzer = new Analyzer(source, problems, { functions }, surroundings.usedSuffixes);
    this.components = new Components(this.scope, this.analyzer);
    this.problems = new ProblemBook(this.scope, options);
    this.values = new CurrentValueReader(this);
    this.scope.script = this.values;
    this.context = newContext({
      scope: this.scope,
      functions,
      printer,
      callerNames,
      builtNames: new Set(),
      declared: (name) => this.analyzer.names.declared.get(name) as Declared,
    });
  }

  get options(): Options {
    return this.problems.current.options;
  }

  apply({ removed, declared }: Effects): void {
    const kept = new Map(removed.map((name) => [name, this.context.slots.get(name)?.supplied]));
    for (const name of removed)
      this.remove(
        name,
        declared.some(({ statement }) => statement.name === name),
      );
    for (const declaration of declared) this.declare(declaration, kept);
    if (removed.length + declared.length === 0) return;
    this.components.forgetNeeds();
    this.scope.dependencies.forgetReaders(SHAPE);
  }

  /** Call when the data of a set or a parameter has changed. */
  dataChanged(name: string): void {
    const { dependencies } = this.scope;
    dependencies.forgetReaders(name);
    dependencies.forgetReaders(SHAPE);
    const validation = this.validations.get(name);
    if (validation) this.due.add(validation);
  }

  valuesChanged(): void {
    this.components.forgetValues();
    this.scope.dependencies.forgetReaders(VALUES);
  }

  /** `check` runs before each solve for which its data has changed. */
  addCheck(check: Step): void {
    const owner = this.scope.dependencies.current;
    const watched = (): void => {
      check();
      owner.onChange(() => this.due.add(watched), watched);
    };
    this.checks.push(watched);
    this.due.add(watched);
  }

  /** With `evenUnchanged`, runs every check. */
  runChecks(evenUnchanged = false): void {
    if (evenUnchanged) for (const check of this.checks) this.due.add(check);
    for (const step of [...this.due]) {
      this.scope.effort.startStatement();
      repeatingErrors(step)();
      this.due.delete(step);
    }
  }

  private remove(name: string, comesBack: boolean): void {
    const { scope, components, context } = this;
    scope.dependencies.change(name);
    scope.symbols.delete(name);
    context.slots.delete(name);
    this.due.delete(this.validations.get(name) as Step);
    this.validations.delete(name);
    const component = components.byName.get(name);
    if (component === undefined) return;
    component.isBuilt = false;
    components.dropOldColumns();
    if (!comesBack) components.byName.delete(name);
    for (const { symbol } of components.byName.values())
      if ("toCome" in symbol) symbol.toCome.givers = symbol.toCome.givers.filter((giver) => giver.name !== name);
  }

  private declare({ statement, generic }: Declaration, kept: ReadonlyMap<string, Supplied | undefined>): void {
    const { scope, context, components, problems } = this;
    const { name } = statement;
    scope.startStatement();
    scope.dependencies.startStatement(name);
    scope.phase = statement.kind === "problem" || context.declared(name).isAfterSolve ? "solved" : "model";
    if (statement.kind === "problem") {
      problems.declare(statement);
      if (!statement.indexing && !kept.has(name) && name !== INITIAL_PROBLEM) problems.current = problems.at(name, 0);
      return;
    }
    const step = compileStatement(context, statement) ?? ((): void => {});
    if (generic) {
      declareGeneric(this, name, generic);
      return;
    }
    this.supply(name, kept.has(name) ? kept.get(name) : this.surroundings.standing.get(name));
    const symbol = scope.symbols.get(name) as ModelSymbol;
    const earlier = components.byName.get(name);
    if (earlier && earlier.symbol.kind !== symbol.kind) components.byName.delete(name);
    if (!isComponentSymbol(symbol)) {
      if (symbol.kind === "function") return;
      this.validations.set(name, step);
      this.due.add(step);
    } else if (earlier?.symbol.kind === symbol.kind)
      Object.assign(earlier, { symbol, step, owner: scope.dependencies.current });
    else {
      components.byName.set(name, new Component(symbol, step, scope.dependencies.current));
      problems.current.adopted.add(name);
    }
  }

  private supply(name: string, supplied: Supplied | undefined): void {
    const slot = this.context.slots.get(name);
    if (!slot || !supplied || slot.isComputed) return;
    const fits = (["kind", "arity", "dimension"] as const).every(
      (field) => slot.target[field] === supplied.target[field],
    );
    if (fits) slot.supplied = supplied.respelled((member) => member);
  }
}
