import {
  type Condition,
  callBlackBox,
  didYouMean,
  type Expression,
  ExternalFunctionExpression,
  type Member,
  NumericConstant,
} from "@sppa/core";
import { type Call, checkArguments, compileNumericCall, compileTreeCall } from "../compile/builtins.js";
import { compileCondition, isCondition } from "../compile/conditions.js";
import { isConstant } from "../compile/degree.js";
import { Domain } from "../compile/domain.js";
import type { NumericFunction } from "../compile/functions.js";
import type { Scope } from "../compile/scope.js";
import type { FunctionSymbol } from "../compile/symbols.js";
import { compileTree } from "../compile/trees.js";
import { type Compiled, compileMember, mismatch } from "../compile/typed.js";
import { compileValue } from "../compile/values.js";
import { MAX_CALLS } from "../limits.js";
import type { StatementOf, Syntax } from "../syntax/tree.js";
import { withCommas } from "../wording.js";
import type { Context } from "./context.js";

const WORDS = /[\p{L}_][\p{L}\p{M}\d_]*/gu;

type Statement = StatementOf<"function">;
type Callable = Pick<FunctionSymbol, "hasVariables" | "compileValue" | "compileTree" | "compileCondition">;

/** Where a compiled body reads one parameter. */
interface Cell {
  value: Member | Expression;
}

interface Body<T> {
  readonly compiled: T;
  readonly cells: readonly Cell[];
  readonly isRandom: boolean;
  /** The calls of defined functions that one use unfolds into, this one included. */
  readonly calls: number;
}

function hostFunction({ scope, functions }: Context, statement: Statement): Callable {
  const { name, parameters } = statement;
  const fn = Object.hasOwn(functions, name) ? functions[name] : undefined;
  if (typeof fn !== "function") {
    const remedy = "pass it in `functions` or with --plugin, or define it with :=";
    const hint = didYouMean(
      name,
      Object.keys(functions).filter((other) => other !== name),
    );
    throw scope.error(statement, `the function ${name} has no body, and the host does not supply it: ${remedy}${hint}`);
  }
  scope.hasHostFunctions = true;
  const target: NumericFunction = {
    arity: [parameters.length, parameters.length],
    value: (args) => callBlackBox(name, fn, args),
    tree: (args) => new ExternalFunctionExpression(name, fn, args),
  };
  return {
    hasVariables: false,
    compileValue: (call) => compileNumericCall(scope, call, target),
    compileTree: (call) => compileTreeCall(scope, call, target),
  };
}

/**
 * A function with a body. The body is compiled once for each pattern of data and variables among the arguments:
 * a parameter that gets data is a dummy index in it, and any other is a defined variable.
 * It sees only the names above it, so it never runs inside itself, and one cell for each parameter is enough.
 */
class DefinedFunction implements Callable {
  readonly hasVariables: boolean;
  readonly compileCondition: Callable["compileCondition"];
  private readonly conditions = new Map<string, Body<() => Condition>>();
  private readonly names: Scope["symbols"];
  private readonly values = new Map<string, Body<Compiled>>();
  private readonly trees = new Map<string, Body<() => Expression>>();

  constructor(
    private readonly scope: Scope,
    private readonly statement: Statement,
    private readonly body: Syntax,
  ) {
    const refuse = (call: Call): never => {
      const remedy = "a parameter can be defined by its earlier entries";
      throw scope.error(call, `${statement.name} calls itself, which a function cannot do; ${remedy}`);
    };
    // Only the names that it mentions are kept, or each of many functions would copy all the others.
    const words = scope.source.text.slice(statement.start, body.end).match(WORDS) ?? [];
    this.names = new Map();
    for (const word of words) {
      const symbol = scope.symbols.get(word);
      if (symbol) this.names.set(word, symbol);
    }
    const itself = symbolOf(scope, statement, { hasVariables: false, compileValue: refuse, compileTree: refuse });
    this.names.set(statement.name, itself);
    const allData = statement.parameters.map(() => true);
    this.hasVariables = this.compileBody(allData, () => !isConstant(scope, body)).compiled;
    const condition = (): (() => Condition) => compileCondition(scope, body);
    if (isCondition(scope, body)) this.compileCondition = (call) => this.compileCall(call, this.conditions, condition);
    // Faults in the body are reported even if it is never called.
    if (!this.hasVariables) this.bodyFor(this.values, allData, () => compileValue(scope, body));
    else if (this.compileCondition) this.bodyFor(this.conditions, allData, condition);
    else this.bodyFor(this.trees, allData, () => compileTree(scope, body));
  }

  compileValue(call: Call): Compiled {
    const { scope, body } = this;
    if (this.hasVariables && scope.phase === "model") {
      throw scope.error(call, `${call.name} uses variables, but this place needs a value that is known before solving`);
    }
    const allData = call.args.map(() => true);
    // What a body keeps of the variables' values must not outlast the statement that calls it.
    const known = this.hasVariables ? new Map<string, Body<Compiled>>() : this.values;
    const { compiled, cells } = this.bodyFor(known, allData, () => compileValue(scope, body));
    if (compiled.type === "tuple") throw mismatch(scope, body, "a single value", "tuple");
    const args = call.args.map((arg) => compileMember(scope, arg));
    return { ...compiled, run: applying<unknown>(args, cells, compiled.run) } as Compiled;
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
    this.scope.calls += body.calls;
    return body;
  }

  private compileBody<T>(isData: readonly boolean[], compile: () => T): Body<T> {
    const { scope, statement } = this;
    return scope.isolated(this.names, () => {
      const cells = statement.parameters.map((parameter, k): Cell => {
        const { name } = parameter;
        scope.symbols.delete(name);
        if (isData[k]) return scope.declareDummy(parameter);
        const cell = { value: new NumericConstant(0) };
        const domain = new Domain(scope, parameter);
        const valueAt = (): Expression => cell.value;
        scope.symbols.set(name, {
          kind: "var",
          name,
          span: parameter,
          domain,
          isDefined: true,
          firstColumn: -1,
          valueAt,
        });
        return cell;
      });
      const compiled = compile();
      if (scope.calls < MAX_CALLS) return { compiled, cells, isRandom: scope.isRandom, calls: scope.calls + 1 };
      const limit = withCommas(MAX_CALLS);
      throw scope.error(statement, `${statement.name} unfolds into more than ${limit} calls, which is the limit`);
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

function symbolOf(scope: Scope, statement: Statement, callable: Callable): FunctionSymbol {
  const count = statement.parameters.length;
  const { compileCondition: asCondition } = callable;
  const checked = (call: Call): Call => {
    if (call.subscripts.length > 0) throw scope.error(call, `${call.name} takes no subscripts`);
    checkArguments(scope, call, [count, count]);
    return call;
  };
  return {
    kind: "function",
    name: statement.name,
    span: statement,
    domain: new Domain(scope, statement),
    hasVariables: callable.hasVariables,
    compileValue: (call) => callable.compileValue(checked(call)),
    compileTree: (call) => callable.compileTree(checked(call)),
    compileCondition: asCondition && ((call) => asCondition(checked(call))),
  };
}

export function declareFunction(context: Context, statement: Statement): void {
  const { scope } = context;
  const { name, parameters, body } = statement;
  const repeated = parameters.find((one, k) => parameters.findIndex((other) => other.name === one.name) < k);
  if (repeated) throw scope.error(repeated, `${name} has two parameters named ${repeated.name}`);
  const callable = body ? new DefinedFunction(scope, statement, body) : hostFunction(context, statement);
  scope.symbols.set(name, symbolOf(scope, statement, callable));
}
