import type { Dependent } from "../compile/dependencies.js";
import { AlreadyReported, Problems } from "../source.js";
import { declaredName, givesData } from "../syntax/forms.js";
import type { Statement } from "../syntax/tree.js";
import { compileCommand } from "./commands.js";
import type { Context, Step } from "./context.js";
import { declareFunction } from "./function.js";
import { declareInterval } from "./interval.js";
import { declareObjective } from "./objectives.js";
import { declareParam } from "./param.js";
import { declarePiecewise } from "./piecewise.js";
import { declareConstraint } from "./rows.js";
import { declareSet } from "./set.js";
import { compileTableInput, compileTableOutput } from "./table.js";
import { declareVariable } from "./variable.js";

export interface CompiledStatement {
  readonly statement: Statement;
  readonly step: Step;
  readonly owner: Dependent;
}

export function compileStatement(context: Context, statement: Statement): Step | undefined {
  switch (statement.kind) {
    case "set":
      return declareSet(context, statement);
    case "param":
      return declareParam(context, statement);
    case "var":
      return declareVariable(context, statement);
    case "interval":
      return declareInterval(context, statement);
    case "constraint":
      return declareConstraint(context, statement);
    case "objective":
      return declareObjective(context, statement);
    case "piecewise":
      return declarePiecewise(context, statement);
    case "function":
      declareFunction(context, statement);
      return undefined;
    case "option":
    case "solve":
      return undefined;
    case "tableInput":
      return compileTableInput(context, statement);
    case "tableOutput":
      return compileTableOutput(context, statement);
    default:
      return compileCommand(context, statement);
  }
}

function waits({ statement }: CompiledStatement): boolean {
  return statement.kind === "check" || declaredName(statement) !== undefined;
}

/** Declarations and checks wait for the last statement that gives data. Other commands keep their order. */
function inRunningOrder(compiled: readonly CompiledStatement[]): CompiledStatement[] {
  const count = compiled.findLastIndex(({ statement }) => givesData(statement)) + 1;
  const early = compiled.slice(0, count);
  return [...early.filter((one) => !waits(one)), ...early.filter(waits), ...compiled.slice(count)];
}

/** A declaration with `to_come` waits for the last variable. */
function afterTheirVariables({ declared }: Context, compiled: readonly CompiledStatement[]): CompiledStatement[] {
  const awaitsTerms = ({ statement }: CompiledStatement): boolean => {
    const name = declaredName(statement);
    return name !== undefined && declared(name).awaitsTerms === true;
  };
  const count = compiled.findLastIndex(({ statement }) => statement.kind === "var") + 1;
  const early = compiled.slice(0, count);
  return [...early.filter((one) => !awaitsTerms(one)), ...early.filter(awaitsTerms), ...compiled.slice(count)];
}

/** An error that was reported by an earlier run is news to this one. */
export function repeatingErrors<Value>(step: () => Value): () => Value {
  return () => {
    try {
      return step();
    } catch (error) {
      throw error instanceof AlreadyReported && error.cause ? error.cause : error;
    }
  };
}

/** Compiles the statements in order, and returns what remains to be done once the data is in. */
export function compileAll(context: Context, statements: readonly Statement[]): CompiledStatement[] {
  const { scope } = context;
  const compiled: CompiledStatement[] = [];
  const problems = new Problems();
  for (const statement of statements) {
    scope.startStatement();
    scope.dependencies.startStatement(declaredName(statement));
    // Only a limit can be in the way here, and later statements may need this one.
    problems.attempt(scope.source, statement, () => {
      const step = compileStatement(context, statement);
      if (step) compiled.push({ statement, step, owner: scope.dependencies.current });
    });
    problems.throwIfAny();
  }
  return inRunningOrder(afterTheirVariables(context, compiled));
}

/** Runs one statement, and says whether it succeeded. */
export function runStatement(context: Context, { statement, step }: CompiledStatement, problems: Problems): boolean {
  context.scope.effort.startStatement();
  return context.printer.run(statement, () => problems.attempt(context.scope.source, statement, step));
}

/** After an error, only declarations and checks go on, to report their own; and nothing does without its data. */
export function runAll(context: Context, compiled: readonly CompiledStatement[], problems: Problems): void {
  let hasFailed = false;
  for (const one of compiled) {
    if ((hasFailed && !waits(one)) || runStatement(context, one, problems)) continue;
    if (givesData(one.statement)) return;
    hasFailed = true;
  }
}
