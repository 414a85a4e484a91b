import { type BlackBox, type Host, Model, unreachable } from "@sppa/core";
import { Scope } from "../compile/scope.js";
import { Problems, type Source } from "../source.js";
import type { Statement } from "../syntax/tree.js";
import { compileCheck, compileOption } from "./commands.js";
import type { Context, Step } from "./context.js";
import { EvaluationStack } from "./entry-table.js";
import { declareFunction } from "./function.js";
import { declareParam } from "./param.js";
import { declarePiecewise } from "./piecewise.js";
import { declareConstraint, declareObjective } from "./rows.js";
import { declareSet } from "./set.js";
import { type DataSources, supplyData } from "./supply.js";
import { declareVariable } from "./variable.js";

/** Everything that a model is made from. */
export interface Recipe {
  readonly source: Source;
  readonly statements: readonly Statement[];
  readonly interpolations: readonly unknown[];
  readonly data: DataSources;
  readonly functions?: Readonly<Record<string, BlackBox>>;
  readonly host?: Host;
}

function compileStatement(context: Context, statement: Statement): Step | undefined {
  const { scope } = context;
  const { kind } = statement;
  if (scope.isAfterSolve && (kind === "var" || kind === "constraint" || kind === "objective")) {
    throw scope.error(statement, `${statement.name} must be declared before \`solve\``);
  }
  switch (kind) {
    case "set":
      return declareSet(context, statement);
    case "param":
      return declareParam(context, statement);
    case "var":
      return declareVariable(context, statement);
    case "constraint":
      return declareConstraint(context, statement);
    case "objective":
      return declareObjective(context, statement);
    case "piecewise":
      return declarePiecewise(context, statement);
    case "function":
      declareFunction(context, statement);
      return undefined;
    case "check":
      return compileCheck(context, statement);
    case "option":
      compileOption(context, statement);
      return undefined;
    case "solve":
      if (scope.isAfterSolve) throw scope.error(statement, "a model can `solve` only once");
      scope.isAfterSolve = true;
      return undefined;
    case "tableInput":
    case "tableOutput":
      throw scope.unsupported(statement, "table");
    case "interval":
    case "display":
    case "printf":
    case "for":
    case "let":
    case "fix":
      throw scope.unsupported(statement, kind);
    default:
      return unreachable(kind);
  }
}

/** A table's name is only a label, and may repeat. */
function declaredName(statement: Statement): string | undefined {
  return "name" in statement && !("driver" in statement) ? statement.name : undefined;
}

/** Compiles the statements in order, and returns what remains to be done once the data is in. */
function compileAll(context: Context, statements: readonly Statement[], problems: Problems): [Statement, Step][] {
  const { scope } = context;
  const { source, symbols, allNames } = scope;
  const steps: [Statement, Step][] = [];
  for (const statement of statements.toReversed()) {
    const name = declaredName(statement);
    if (name !== undefined) allNames.set(name, statement);
  }
  for (const statement of statements) {
    const name = declaredName(statement);
    const earlier = name === undefined ? undefined : symbols.get(name);
    if (earlier) {
      problems.add(
        source.diagnostic(statement, `${name} is already declared on line ${source.locate(earlier.span.start).line}`),
      );
      continue;
    }
    scope.startStatement();
    const succeeded = problems.attempt(source, statement, () => {
      const step = compileStatement(context, statement);
      if (step) steps.push([statement, step]);
    });
    if (!succeeded && name !== undefined) symbols.set(name, { kind: "broken", name, span: statement });
  }
  return steps;
}

/** Compiles, reads the data, and builds the model. A stage with errors is the last, so that none follows from another. */
export function instantiate(recipe: Recipe): Model {
  const { source, statements, interpolations, data, functions = {}, host } = recipe;
  const model = new Model();
  const scope = new Scope(source, model, interpolations);
  const context: Context = { scope, stack: new EvaluationStack(), slots: new Map(), functions, host };
  const problems = new Problems();

  const steps = compileAll(context, statements, problems);
  problems.throwIfAny();
  supplyData(context, data, problems);
  problems.throwIfAny();
  for (const [statement, step] of steps) problems.attempt(source, statement, step);
  problems.throwIfAny();

  model.reload = (objects) => instantiate({ ...recipe, data: { ...data, objects: { ...data.objects, ...objects } } });
  return model;
}
