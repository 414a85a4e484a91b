import { describe, expect, test } from "vitest";
import * as core from "../index.js";
import { type AnyExpression, constant, type Expression, ifThenElse, Model } from "../index.js";

const m = new Model();
const [x, y, z] = ["x", "y", "z"].map((name) => m.var(name));
const p = m.param("p", 4);
const named = m.define("d", x.times(y));
const ramp = new core.PiecewiseLinearFunction({
  name: "ramp",
  tabularData: [
    [[0], 0],
    [[4], 2],
  ],
});
const [yes, no] = [x.le(y), y.le(x)];
const POINT = { x: 2, y: 3 };

type Row = [
  kind: string,
  node: AnyExpression,
  value: number | boolean,
  nargs: number,
  size: number,
  infix: string,
  verbose: string,
  degree?: number | null,
];

const ROWS: Row[] = [
  ["constant", constant(-5), -5, 0, 1, "-5", "-5", 0],
  ["parameter", p, 4, 0, 1, "p", "p", 0],
  ["variable", x, 2, 0, 1, "x", "x", 1],
  ["named", named, 6, 1, 4, "d", "d", 2],
  ["negation", x.neg(), -2, 1, 2, "-x", "neg(x)", 1],
  ["sum", x.plus(y).minus(1), 4, 3, 4, "x + y - 1", "sum(x, y, -1)", 1],
  ["linear", new core.LinearExpression(1, [2, 1], [x, y]), 8, 3, 6, "2*x + y + 1", "sum(mon(2, x), y, 1)", 1],
  ["monomial", x.times(p), 8, 2, 3, "p*x", "mon(p, x)", 1],
  ["product", x.times(y), 6, 2, 3, "x*y", "prod(x, y)", 2],
  ["division", x.div(p), 0.5, 2, 3, "x/p", "div(x, p)", 1],
  ["division", y.div(x), 1.5, 2, 3, "y/x", "div(y, x)", null],
  ["power", x.pow(p), 16, 2, 3, "x^p", "pow(x, p)", 4],
  ["power", x.pow(-1), 0.5, 2, 3, "x^-1", "pow(x, -1)", null],
  ["function", core.abs(x), 2, 1, 2, "abs(x)", "abs(x)", null],
  ["function", core.UNARY_FUNCTIONS.log(x), Math.LN2, 1, 2, "log(x)", "log(x)", null],
  ["atan2", core.atan2(x, 0), Math.PI / 2, 2, 3, "atan2(x, 0)", "atan2(x, 0)", null],
  ["min", core.min(x, [y, 1]), 1, 3, 4, "min(x, y, 1)", "min(x, y, 1)", null],
  ["max", core.max(x, y), 3, 2, 3, "max(x, y)", "max(x, y)", null],
  ["external", core.nonlinear(Math.imul, x, y), 6, 2, 3, "imul(x, y)", "imul(x, y)", null],
  ["piecewise", ramp.call(x), 1, 1, 2, "ramp(x)", "ramp(x)", null],
  ["if", ifThenElse(no, x, 7), 7, 3, 6, "if y <= x then x else 7", "if(le(y, x), x, 7)", null],
  ["item", core.getItem([5, 6, y], x, "w"), 3, 4, 5, "w[x]", "getitem(w, x)", null],
  ["count", new core.CountIfExpression([yes, no]), 1, 2, 7, "count(x <= y, y <= x)", "count(le(x, y), le(y, x))", null],
  ["truth", new core.BooleanConstant(true), true, 0, 1, "0 = 0", "true"],
  ["equality", x.eq(2), true, 2, 3, "x = 2", "eq(x, 2)"],
  ["not-equal", x.ne(2), false, 2, 3, "x != 2", "ne(x, 2)"],
  ["inequality", x.gt(2), false, 2, 3, "x > 2", "lt(2, x)"],
  ["ranged", x.between(2, y), true, 3, 4, "2 <= x <= y", "ranged(2, x, y)"],
  ["not", no.not(), true, 1, 4, "not y <= x", "not(le(y, x))"],
  ["and", yes.land(no), false, 2, 7, "x <= y and y <= x", "and(le(x, y), le(y, x))"],
  ["or", yes.lor(no), true, 2, 7, "x <= y or y <= x", "or(le(x, y), le(y, x))"],
  ["xor", yes.xor(yes), false, 2, 7, "x <= y xor x <= y", "xor(le(x, y), le(x, y))"],
  ["implication", yes.implies(no), false, 2, 7, "x <= y ==> y <= x", "implies(le(x, y), le(y, x))"],
  ["equivalence", no.equivalentTo(no), true, 2, 7, "y <= x <==> y <= x", "equivalent(le(y, x), le(y, x))"],
  ["exactly", new core.ExactlyExpression(constant(1), [yes]), true, 2, 5, "exactly(1, x <= y)", "exactly(1, le(x, y))"],
  ["atmost", new core.AtMostExpression(constant(0), [yes]), false, 2, 5, "atmost(0, x <= y)", "atmost(0, le(x, y))"],
  ["atleast", new core.AtLeastExpression(constant(1), [no]), false, 2, 5, "atleast(1, y <= x)", "atleast(1, le(y, x))"],
  ["alldiff", new core.AllDifferentExpression([x, y]), true, 2, 3, "alldiff(x, y)", "alldiff(x, y)"],
];

describe.each(ROWS)("%s node %#", (kind, node, value, nargs, size, infix, verbose, degree) => {
  test("has its value, shape, degree and text", () => {
    expect([node.kind, node.evaluate(POINT), node.nargs(), node.args.length]).toEqual([kind, value, nargs, nargs]);
    expect([node.size(), node.toString(), node.toString({ verbose: true })]).toEqual([size, infix, verbose]);
    expect("polynomialDegree" in node ? node.polynomialDegree() : undefined).toBe(degree);
    const met: AnyExpression[] = [];
    node.visit({ exit: (each) => met.push(each) });
    expect(met).toHaveLength(size);
    expect(met.at(-1)).toBe(node);
  });

  test("is cloned with a substitution, which stops at a name", () => {
    const clone = node.clone([[x, z.plus(1)]]);
    expect(clone.evaluate({ x: 2, y: 3, z: 1 })).toBe(value);
    expect(clone.variables().includes(x)).toBe(kind === "named");
    expect(node.clone().toString({ verbose: true })).toBe(verbose);
  });

  test("answers the three predicates, before and after fixing", () => {
    const isNumber = kind === "constant" || kind === "truth";
    const varies = !isNumber && kind !== "parameter";
    expect([node.isConstant(), node.isPotentiallyVariable(), node.isFixed()]).toEqual([isNumber, varies, !varies]);
    x.fix(2);
    y.fix(3);
    const fixed = [node.isConstant(), node.isPotentiallyVariable(), node.isFixed(), node.evaluate()];
    x.unfix();
    y.unfix();
    expect(fixed).toEqual([isNumber, varies, true, value]);
  });
});

test("an undefined value is NaN and its relations are false, but not in a branch that is not taken", () => {
  const undefinedTerms = [
    core.UNARY_FUNCTIONS.log(x.neg()),
    y.div(x.minus(2)),
    core.UNARY_FUNCTIONS.sqrt(x.neg()).pow(0),
    ramp.call(x.times(y)),
  ];
  for (const term of undefinedTerms) {
    expect(term.evaluate(POINT)).toBeNaN();
    expect([term.le(0), term.ge(0), term.ne(0)].some((relation) => relation.evaluate(POINT))).toBe(false);
    expect(ifThenElse(yes, 1, term).evaluate(POINT)).toBe(1);
  }
});

test("a visitor can skip children, and reduce goes from the leaves up", () => {
  const tree = x.times(y).plus(core.UNARY_FUNCTIONS.sin(z));
  const met: string[] = [];
  tree.visit({ enter: (node, depth) => met.push(`${depth} ${node.kind}`) > 0 && node.kind !== "product" });
  expect(met).toEqual(["0 sum", "1 product", "1 function", "2 variable"]);
  expect(tree.reduce<number>((_, heights) => 1 + Math.max(0, ...heights))).toBe(3);
});

test("prints labels, values and quoted members", () => {
  const other = new Model();
  const ship = other.vars("ship", [["it's"], [1]]).at("it's", 1);
  const rate = other.params("rate", [["a"]], () => -2).at("a");
  const tree = x.minus(ship.times(rate));
  expect(tree.toString()).toBe("x - rate[a]*ship[it's,1]");
  expect(tree.toString({ quoteMembers: true })).toBe("x - rate['a']*ship['it''s',1]");
  expect(tree.toString({ labeler: ({ name }) => name[0].toUpperCase() })).toBe("X - R*S");
  ship.fix(5);
  expect(tree.toString({ computeValues: true })).toBe("x + 2*5");
  expect(ship.times(x).polynomialDegree()).toBe(1);
});

test("refuses JavaScript's operators and what is no operand", () => {
  expect(() => (x as never) <= 3).toThrow(/operators do not apply to x/);
  expect(`${x.plus(1)}`).toBe("x + 1");
  expect(() => x.plus("1" as never)).toThrow(/the text "1"/);
  expect(() => x.plus(y).evaluate({ x: 1 })).toThrow(/no value was given for y/);
  expect(() => new core.LinearExpression(0, [Number.NaN], [x])).toThrow(/finite/);
});

test("sums that share a beginning stay apart", () => {
  const shared = x.plus(y).plus(1);
  expect([shared.plus(2), shared.plus(z), shared].map(String)).toEqual(["x + y + 1 + 2", "x + y + 1 + z", "x + y + 1"]);
});

const LENGTH = 100_000;

test.each<[string, (tree: Expression) => Expression, number, number, number]>([
  ["plus", (tree) => tree.plus(x), LENGTH + 1, 1, LENGTH + 2],
  ["plus from the left", (tree) => x.plus(tree), LENGTH + 1, 1, 2 * LENGTH + 1],
  ["times", (tree) => tree.times(x), 1, LENGTH + 1, 2 * LENGTH + 1],
])("a chain of 100,000 %s", (_, extend, value, degree, size) => {
  let tree: Expression = x;
  for (let k = 0; k < LENGTH; k++) tree = extend(tree);
  expect([tree.clone([[x, y]]).evaluate({ y: 1 }), tree.polynomialDegree(), tree.size()]).toEqual([
    value,
    degree,
    size,
  ]);
  expect(tree.toString().split("x")).toHaveLength(LENGTH + 2);
  expect(tree.isConstant()).toBe(false);
});
