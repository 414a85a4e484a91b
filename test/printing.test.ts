// Random trees are printed, and read again by the language.
import { seededRandom } from "@sppa/core";
import * as sppa from "sppa";
import { type Condition, constant, type Expression, ifThenElse, LinearExpression, ModelError, parse } from "sppa";
import { expect, test } from "vitest";
import { expectNear } from "./testing/near.js";

const DECLARATIONS = `var x; var y; var z{{'a', 'it''s', '7'}, -1..0}; var d{s in {'b c'}} = x * y;
  var n integer; param w{i in 0..2} := i + 0.5; function hypot(a, b); piecewise p := {(-1e9, 1e9), (0, 0), (1e9, 2e9)};`;
const functions = { hypot: Math.hypot };

/** The tree of `text`, read as the argument of a call so that it is not flattened. */
function read(text: string, isCondition: boolean) {
  const model = parse(`${DECLARATIONS} minimize f: sin(${isCondition ? `if ${text} then x else y` : text});`, {
    functions,
  });
  const tree = (model.objective as sppa.Objective).expr.arg(0);
  return isCondition ? tree.arg(0) : tree;
}

const base = parse(`${DECLARATIONS} minimize f: p(x);`, { functions });
const piecewise = (base.objective as sppa.Objective).expr;
const [x, y, n] = ["x", "y", "n"].map((name) => base.variable(name));
const leaves = [x, y, ...base.variables("z"), base.expression("d", "b c")];
const random = seededRandom(7);
const pick = <T>(items: readonly T[]) => items[Math.floor(random() * items.length)];

// A number is only ever one operand of two, since the parser would fold a part that has no variable.
function number(depth: number): Expression {
  if (depth <= 0 || random() < 0.1) return pick(leaves);
  const a = () => number(depth - 1);
  const c = () => constant(pick([2, -2, 3, -1.5, 0.25, 1e-7, -1]));
  const pair = () => pick([() => [a(), a()], () => [a(), a()], () => [c(), a()], () => [a(), c()]])();
  const binary = (method: "plus" | "minus" | "times" | "div" | "pow") => () => {
    const [left, right] = pair();
    return left[method](right);
  };
  return pick([
    ...(["plus", "minus", "times", "div", "pow", "minus", "times"] as const).map(binary),
    () => a().neg(),
    () => sppa.sum([a(), c(), a()]),
    () => new LinearExpression(pick([0, -4]), [pick([1, -1, 2]), pick([-1, -3])], [x, y]),
    () => pick([sppa.abs, sppa.sin, sppa.atan, sppa.sqrt, sppa.tanh])(a()),
    () => pick([sppa.min, sppa.max, sppa.atan2])(a(), a()),
    () => pick([() => sppa.nonlinear(Math.hypot, a(), a()), () => piecewise.withArgs([a()])])() as Expression,
    () => sppa.getItem([0.5, 1.5, 2.5], constant(2).minus(n), "w"),
    () => ifThenElse(condition(depth - 1), a(), pick([a, c])()),
    () => sppa.count(condition(depth - 2), condition(depth - 2)),
    () => ifThenElse(condition(depth - 2), pick([a, c])(), a()),
  ])();
}

function condition(depth: number): Condition {
  const a = () => condition(depth - 1);
  const side = () => number(depth - 1);
  if (depth > 0 && random() < 0.15) {
    if (random() < 0.3) return sppa.allDifferent(side(), side(), 2);
    return pick([sppa.exactly, sppa.atmost, sppa.atleast])(pick([1, n]), a(), a());
  }
  if (depth > 0 && random() < 0.7) {
    const method = pick(["not", "land", "lor", "xor", "implies", "equivalentTo"] as const);
    return method === "not" ? a().not() : a()[method](a());
  }
  if (random() < 0.2) return new sppa.RangedExpression(constant(-1), side(), side(), [random() < 0.5, random() < 0.5]);
  return side()[pick(["le", "lt", "ge", "gt", "eq", "ne"] as const)](random() < 0.3 ? -0.5 : side());
}

/** The text without each pair of grouping parentheses in turn. */
function* withoutAPair(text: string) {
  const open: number[] = [];
  for (const [at, character] of [...text].entries()) {
    if (character === "(") open.push(at);
    const from = character === ")" ? (open.pop() as number) : -1;
    if (from < 0 || /\w/.test(text[from - 1] ?? "")) continue;
    yield `${text.slice(0, from)} ${text.slice(from + 1, at)} ${text.slice(at + 1)}`;
  }
}

function structureOf(text: string, isCondition: boolean) {
  try {
    return read(text, isCondition).toString({ verbose: true });
  } catch (error) {
    if (error instanceof ModelError) return "refused";
    throw error;
  }
}

test.each([false, true])(
  "a printed tree reads back, and needs each of its parentheses (condition: %s)",
  (isCondition) => {
    let [pairs, values] = [0, 0];
    for (let round = 0; round < 150; round++) {
      const tree = isCondition ? condition(3) : number(4);
      const text = tree.toString({ quoteMembers: true });
      const again = read(text, isCondition);
      for (let trial = 0; trial < 4; trial++) {
        const point = Object.fromEntries(
          base.variables().map(({ name }) => [name, name === "n" ? trial % 3 : 3 * random() - 1]),
        );
        const [expected, actual] = [tree, again].map((node) => Number(node.evaluate(point)));
        if (Number.isNaN(expected)) expect(actual, text).toBeNaN();
        else expectNear(actual, expected, 1e-7, text);
        if (!Number.isNaN(expected)) values++;
      }
      const structure = again.toString({ verbose: true });
      for (const shorter of withoutAPair(text)) {
        expect(structureOf(shorter, isCondition), `${text} against ${shorter}`).not.toBe(structure);
        pairs++;
      }
    }
    expect(pairs).toBeGreaterThan(80);
    expect(values).toBeGreaterThan(300);
  },
);
