import {
  type BlackBox,
  type Expression,
  ExternalFunctionExpression,
  Model,
  ModelBuilder,
  ModelError,
  sum,
  toExpression,
} from "@sppa/core";
import type { AxisRule } from "../contraction/contraction.js";
import { type Expr, type NlinExpr, Var } from "./expr.js";

export interface NamedExpr {
  readonly name: string;
  readonly expr: Expr;
}

/** `expr = 0` or `expr ≥ 0`. */
export interface Restriction extends NamedExpr {
  readonly equality: boolean;
  readonly conTol: number;
}

export interface Compiled {
  readonly model: Model;
  /** In the order of the model's columns. */
  readonly vars: readonly Var[];
  readonly rules: ReadonlyMap<number, AxisRule>;
}

const ATTRIBUTES = ["lowBound", "upBound", "varType", "expand", "breakpointFun"] as const;

function distinctVars(exprs: readonly Expr[]): Var[] {
  const byName = new Map<string, Var>();
  for (const atom of exprs.flatMap((expr) => [...expr.flatten().terms.keys()])) {
    for (const variable of atom instanceof Var ? [atom] : atom.vars) {
      const first = byName.get(variable.name) ?? variable;
      byName.set(variable.name, first);
      const sameKwargs = JSON.stringify(first.breakpointKwargs) === JSON.stringify(variable.breakpointKwargs);
      const differing =
        ATTRIBUTES.find((key) => first[key] !== variable[key]) ?? (sameKwargs ? undefined : "breakpointKwargs");
      if (differing) throw new ModelError(`two variables are named ${variable.name}, but their ${differing} differs`);
      if (atom !== variable && !Number.isFinite(variable.upBound - variable.lowBound)) {
        throw new ModelError(`${variable.name} is an argument of ${atom.label}, so it needs both bounds`);
      }
    }
  }
  return [...byName.values()];
}

function ruleOf({ name, expand, breakpointFun, breakpointKwargs }: Var): AxisRule {
  if (!breakpointFun) return { expand };
  const breakpoints = (low: number, high: number, count: number): number[] => {
    const points = Array.from(breakpointFun(low, high, count, breakpointKwargs) ?? []);
    if (points.length > 0 && points.every(Number.isFinite)) return points;
    throw new ModelError(
      `the breakpointFun of ${name} must give a list of numbers, but gave [${points}] for ${low} to ${high}`,
    );
  };
  return { expand, breakpoints };
}

/** Terms with the same function and arguments become one black box, whichever objects they are. */
function blackBoxes(): (term: NlinExpr) => BlackBox {
  const seen = new Map<unknown, NlinExpr[]>();
  const boxes = new Map<NlinExpr, BlackBox>();
  const same = (a: unknown, b: unknown): boolean => Object.is(a, b) || (a instanceof Var && b instanceof Var);
  return (term) => {
    const others = seen.get(term.fn) ?? [];
    const twin = others.find(
      (other) => other.args.length === term.args.length && other.args.every((arg, i) => same(arg, term.args[i])),
    );
    if (!twin) {
      seen.set(term.fn, [...others, term]);
      boxes.set(term, (...values) => term.apply(values.filter((_, k) => term.args[k] instanceof Var)));
    }
    return boxes.get(twin ?? term) as BlackBox;
  };
}

export function compileProblem(
  objective: NamedExpr,
  restrictions: readonly Restriction[],
  alphaNumeric: boolean,
): Compiled {
  const vars = distinctVars([objective, ...restrictions].map(({ expr }) => expr));
  if (alphaNumeric) vars.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  const model = new Model();
  const columns = model.vars("x", [vars.map(({ name }) => name)]);
  const writer = new ModelBuilder(model).columns;
  for (const { name, lowBound, upBound, varType } of vars) {
    const variable = Object.assign(columns.at(name), { lower: lowBound, upper: upBound });
    if (varType !== "cont") writer.makeInteger(variable.column, variable.column + 1);
  }
  const boxOf = blackBoxes();
  // Calls that differ in a constant are different evaluations, so one that is no number gets a number of its own.
  const labels = new Map<unknown, number>();
  const constantFor = (arg: unknown): Expression => {
    if (!labels.has(arg)) labels.set(arg, labels.size);
    return toExpression(Number.isFinite(arg) ? arg : labels.get(arg));
  };
  const convert = (expr: Expr): Expression => {
    const { terms, constant } = expr.flatten();
    const nodeOf = (atom: Var | NlinExpr): Expression =>
      atom instanceof Var
        ? columns.at(atom.name)
        : new ExternalFunctionExpression(
            atom.fn.name || "f",
            boxOf(atom),
            atom.args.map((arg) => (arg instanceof Var ? nodeOf(arg) : constantFor(arg))),
          );
    return sum(terms, ([atom, factor]) => nodeOf(atom).times(factor)).plus(constant);
  };
  model.minimize(convert(objective.expr));
  model.subjectTo("c", [[...restrictions.keys()]], (k) =>
    convert(restrictions[k].expr)[restrictions[k].equality ? "eq" : "ge"](0),
  );
  return { model, vars, rules: new Map(vars.map((variable, column) => [column, ruleOf(variable)])) };
}
