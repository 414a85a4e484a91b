import {
  type Condition,
  callBlackBox,
  type Expression,
  ExternalFunctionExpression,
  type Member,
  NumericConstant,
  toExpression,
} from "@sppa/core";
import { isConstant } from "../analysis/degree.js";
import { compileNumericCall, compileTreeCall } from "../compile/builtins.js";
import { compileCondition } from "../compile/conditions.js";
import { Domain } from "../compile/domain.js";
import type { Scope } from "../compile/scope.js";
import type { FunctionSymbol } from "../compile/symbols.js";
import { compileTree } from "../compile/trees.js";
import { type Compiled, compileMember } from "../compile/typed.js";
import { compileValue } from "../compile/values.js";
import type { NumericFunction } from "../numeric-functions.js";
import type { Declared, Index } from "../syntax/bindings.js";
import type { Call, StatementOf, Syntax } from "../syntax/tree.js";
import type { Context } from "./context.js";

type Statement = StatementOf<"function">;
type Callable = Pick<FunctionSymbol, "compileValue" | "compileTree" | "compileCondition">;

/** Where a compiled body reads one parameter. */
interface Cell {
  value: Member | Expression;
}

interface Body<T> {
  readonly compiled: T;
  readonly cells: readonly Cell[];
  readonly isRandom: boolean;
}

function hostFunction({ scope, functions }: Context, statement: Statement): Callable {
  const { name, parameters } = statement;
  const fn = functions[name];
  scope.hasHostFunctions = true;
  const tree = (args: readonly Expression[]): Expression => new ExternalFunctionExpression(name, fn, args);
  const target: NumericFunction = {
    arity: [parameters.length, parameters.length],
    // After a solve, the solution knows the calls that were made, and they are not made again.
    value: (args) => scope.solution?.evaluate(tree(args.map(toExpression))) ?? callBlackBox(name, fn, args),
    tree,
  };
  return {
    compileValue: (call) => compileNumericCall(scope, call, target),
    compileTree: (call) => compileTreeCall(scope, call, target),
  };
}

/**
 * A function with a body. The body is compiled once for each pattern of data and variables among the arguments:
 * a parameter that gets data is a dummy index in it, and any other stands for its argument's tree.
 * It sees only the names above it, so it never runs inside itself, and one cell for each parameter is enough.
 */
class DefinedFunction implements Callable {
  readonly compileCondition: Callable["compileCondition"];
  private readonly conditions = new Map<string, Body<() => Condition>>();
  private readonly values = new Map<string, Body<Compiled>>();
  private readonly trees = new Map<string, Body<() => Expression>>();

  constructor(
    private readonly scope: Scope,
    private readonly statement: Statement,
    private readonly body: Syntax,
    private readonly declared: Declared,
  ) {
    const allData = statement.parameters.map(() => true);
    const condition = (): (() => Condition) => compileCondition(scope, body);
    if (declared.isCondition) this.compileCondition = (call) => this.compileCall(call, this.conditions, condition);
    // What the body reads counts even if it is never called.
    if (!declared.hasVariables) this.bodyFor(this.values, allData, () => compileValue(scope, body));
    else if (this.compileCondition) this.bodyFor(this.conditions, allData, condition);
    else this.bodyFor(this.trees, allData, () => compileTree(scope, body));
  }

  compileValue(call: Call): Compiled {
    const { scope, body } = this;
    const allData = call.args.map(() => true);
    // What a body keeps of the variables' values must not outlast the statement that calls it.
    const known = this.declared.hasVariables ? new Map<string, Body<Compiled>>() : this.values;
    const { compiled, cells } = this.bodyFor(known, allData, () => compileValue(scope, body));
    const { run } = compiled as Exclude<Compiled, { type: "tuple" }>;
    const args = call.args.map((arg) => compileMember(scope, arg));
    return { ...compiled, run: applying<unknown>(args, cells, run) } as Compiled;
  }

  compileTree(call: Call): () => Expression {
    return this.compileCall(call, this.trees, () => compileTree(this.scope, this.body));
  }

  private compileCall<T>(call: Call, known: Map<string, Body<() => T>>, compile: () => () => T): () => T {
    const { scope } = this;
    const isData = call.args.map((arg) => isConstant(scope, arg));
    const { compiled, cells } = this.bodyFor(known, isData, compile);
    const args = call.args.map((arg, k) => (isData[k] ? compileMember : compileTree)(scope, arg));
    return applying(args, cells, compiled);
  }

  private bodyFor<T>(known: Map<string, Body<T>>, isData: readonly boolean[], compile: () => T): Body<T> {
    const key = isData.join();
    const body = known.get(key) ?? this.compileBody(isData, compile);
    known.set(key, body);
    if (body.isRandom) this.scope.useRandom();
    return body;
  }

  private compileBody<T>(isData: readonly boolean[], compile: () => T): Body<T> {
    const { scope, statement } = this;
    return scope.isolated(() => {
      const cells = statement.parameters.map(({ binding }, k): Cell => {
        const parameter = binding as Index;
        if (isData[k]) return scope.declareDummy(parameter);
        const cell = { value: new NumericConstant(0) };
        scope.variableParameters.set(parameter, cell);
        return cell;
      });
      const compiled = compile();
      return { compiled, cells, isRandom: scope.isRandom };
    });
  }
}

/** Every argument is evaluated before any is stored, since one may call the same function. */
function applying<T>(args: readonly (() => Cell["value"])[], cells: readonly Cell[], run: () => T): () => T {
  return () => {
    const values = args.map((arg) => arg());
    for (let k = 0; k < cells.length; k++) cells[k].value = values[k];
    return run();
  };
}

export function declareFunction(context: Context, statement: Statement): void {
  const { scope } = context;
  const { name, body } = statement;
  const callable = body
    ? new DefinedFunction(scope, statement, body, context.declared(name))
    : hostFunction(context, statement);
  scope.symbols.set(name, {
    kind: "function",
    name,
    span: statement,
    domain: new Domain(scope, statement),
    compileValue: (call) => callable.compileValue(call),
    compileTree: (call) => callable.compileTree(call),
    compileCondition: callable.compileCondition,
  });
}
