import { type Host, Model, type ModelData, type Simulator } from "@sppa/core";
import type { Program } from "../analysis/analyze.js";
import { NOUNS } from "../analysis/constructs.js";
import { targetLookup } from "../analysis/data.js";
import { Scope } from "../compile/scope.js";
import { copyOfData } from "../data/object-data.js";
import { Printer } from "../output/printer.js";
import { Problems, type Source } from "../source.js";
import type { Declared } from "../syntax/bindings.js";
import { declaredName } from "../syntax/forms.js";
import type { Statement } from "../syntax/tree.js";
import { afterSolve } from "./after-solve.js";
import { type Context, newContext } from "./context.js";
import { listObjectives } from "./objectives.js";
import { compileAll, runAll } from "./statements.js";
import { type DataSources, supplyData } from "./supply.js";
import { EditableParameters } from "./text-parameters.js";
import { closeUnusedEntries } from "./unused-entries.js";

/** Everything that a model is made from. */
export interface Recipe {
  readonly source: Source;
  readonly program: Omit<Program, "uses">;
  readonly data: DataSources;
  readonly functions?: Readonly<Record<string, Simulator>>;
  readonly host?: Host;
}

function lintUnused({ scope: { symbols, dependencies, source, builder }, slots }: Context): void {
  for (const { kind, name, span } of symbols.values()) {
    if ((kind !== "set" && kind !== "param" && kind !== "function") || dependencies.isRead(name)) continue;
    if (slots.get(name)?.supplied)
      builder.addDoubt(source.diagnostic(span, `${name} is given data, but is never used`));
    else builder.addLint(source.diagnostic(span, `${name} is ${NOUNS[kind]} that is never used`));
  }
}

/** A file that computes or prints something needs no variables. Any other without them is likely a mistake. */
function warnIfEmpty(scope: Scope, statements: readonly Statement[]): void {
  if (scope.model.view.columns.count > 0) return;
  const variable = statements.find(({ kind }) => kind === "var" || kind === "interval");
  const place = variable ?? statements.at(0) ?? { start: 0, end: 0 };
  if (statements.length === 0) scope.warn(place, "the model is empty: it has no statements, and so no variables");
  else if (variable) scope.warn(place, "the model has no variables, since those that it declares have no entries");
  else if (statements.every(isIdle)) scope.warn(place, "the model has no variables, so there is nothing to choose");
}

function isIdle({ kind }: Statement): boolean {
  return kind === "set" || kind === "param" || kind === "solve";
}

/** Builds the model again from its data as it is now, with more laid over it. */
function reloader(recipe: Recipe): (objects: ModelData) => Model {
  const given = copyOfData(recipe.data.objects);
  return (objects) => instantiate({ ...recipe, data: { ...recipe.data, objects: { ...given, ...objects } } });
}

/** Compiles, reads the data, and builds the model. A stage with errors is the last, so that none follows from another. */
export function instantiate(recipe: Recipe, amendData?: (context: Context) => void): Model {
  const { source, program, data, functions = {}, host } = recipe;
  const { statements, byName } = program;
  const model = new Model();
  Object.assign(model.options, program.options);
  for (const warning of program.warnings) model.warnings.push(warning);
  const scope = new Scope(source, model, program.templateValues);
  const solveAt = statements.findIndex(({ kind }) => kind === "solve");
  const [before, after] =
    solveAt < 0 ? [statements, []] : [statements.slice(0, solveAt), statements.slice(solveAt + 1)];
  const objectNames = Object.keys(data.objects).filter((name) => data.objects[name] !== undefined);
  const printer = new Printer(host, source);
  const context = newContext({
    scope,
    functions,
    printer,
    callerNames: new Set([...Object.keys(data.assignments), ...objectNames]),
    builtNames: new Set(before.flatMap((statement) => declaredName(statement) ?? [])),
    declared: (name) => byName.get(name) as Declared,
  });
  const problems = new Problems([source.file]);
  const compiled = compileAll(context, before);
  scope.phase = "solved";
  const hasSequel = compileAll(context, after).length > 0;
  supplyData(context, targetLookup(source, byName), data, problems);
  problems.throwIfAny();
  amendData?.(context);
  runAll(context, compiled, problems);
  if (problems.isEmpty) problems.attempt(source, { start: 0, end: 0 }, () => listObjectives(scope));
  if (problems.isEmpty) closeUnusedEntries(scope, problems);
  const reportFiles = hasSequel && problems.isEmpty ? printer.keepForReport(statements[solveAt]) : undefined;
  printer.writeFiles(problems);
  problems.throwIfAny();

  lintUnused(context);
  warnIfEmpty(scope, statements);
  scope.builder.setOutput(printer.take());
  if (hasSequel) scope.builder.setAfterSolve(afterSolve(context, after));
  scope.builder.setReportFiles(reportFiles);
  if (host?.writeWorkbook) scope.builder.setWorkbookWriter(() => printer.workbooks.write());
  scope.builder.setTextParameters(new EditableParameters(context, compiled));
  model.reload = reloader(recipe);
  return model;
}
