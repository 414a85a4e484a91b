import { join } from "node:path";
import { CURVES, UNARY_FUNCTION_NAMES } from "@sppa/core";
import { describe, expect, test } from "vitest";
import { exact } from "../scripts/hunt/ball.mjs";
import { diceFor, listOf } from "../scripts/hunt/dice.mjs";
import { enumerate } from "../scripts/hunt/enumerate.mjs";
import { EITHER, FALSE, TRUE, truthAt } from "../scripts/hunt/evaluate.mjs";
import { CURVES as DRAWN_CURVES, FUNCTIONS } from "../scripts/hunt/functions.mjs";
import { judge } from "../scripts/hunt/judge.mjs";
import { solveExactly } from "../scripts/hunt/simplex.mjs";
import { call, integer, minus, modelOf, real, relation, times, variable, weighted } from "../scripts/hunt/tree.mjs";
import { undisguised } from "../scripts/hunt/twins.mjs";
import { ROOT, runNode, workbench } from "./testing/workbench.js";

const { built, folder } = workbench();
const x = variable("x");

async function hunt(...args: string[]) {
  const { code, stdout } = await runNode([join(ROOT, "scripts/hunt/run.mjs"), ...args], ROOT).exit;
  const summary = /(\d+) models, \d+ solves, (\d+) false claims, ([\d.]+)% with no verdict\n$/.exec(stdout) ?? [];
  const [models, falseClaims, undecided] = summary.slice(1).map(Number);
  return { code, stdout, models, falseClaims, undecided };
}

test("scripts/hunt/functions.mjs knows every intrinsic function, and offers every curve to be drawn", () => {
  expect(UNARY_FUNCTION_NAMES.filter((name) => !(name in FUNCTIONS))).toEqual([]);
  expect(DRAWN_CURVES.toSorted()).toEqual(Object.keys(CURVES).sort());
});

test.each([-1e9, -6, -0.3, 0, 1e-100, 1, 2.5, 5.9])("the hunt's erf(%d) holds sppa's", (at) => {
  const { value, error } = FUNCTIONS.erf([exact(at)]);
  expect(Math.abs(value - CURVES.erf.value(at))).toBeLessThanOrEqual(error);
});

test("random models and their twins get no false claim, and mostly a verdict", async () => {
  const { stdout, undecided, ...found } = await hunt(
    "--build",
    built("."),
    "--count",
    "700",
    "--jobs",
    "2",
    "--witness",
  );
  expect(found, stdout).toEqual({ code: 0, models: 700, falseClaims: 0 });
  expect(undecided, stdout).toBeLessThan(25);
});

test.each([
  ["false infeasible", 'return { status: "infeasible", objective: null }'],
  ["error", 'throw new TypeError("oops")'],
  ["witness lost", 'throw Object.assign(new Error(), { name: witness ? "WitnessLost" : "Error" })'],
  ["crash: the thread ended", "process.exit()"],
  ["crash: no answer", "for (;;);"],
])("the hunt reports each seed of a solver's %s, and goes on", async (kind, fault) => {
  const solve = `export function solve(_, { timeLimit, witness }) { if (timeLimit) { ${fault} } }`;
  const build = folder({ "index.js": `export const parse = () => {}; ${solve}` });
  const flags = ["--family", "knapsack", "--count", "2", "--patience", "2", "--examples", "9", "--witness"];
  const { code, stdout, models } = await hunt("--build", build, ...flags);
  const seeds = Array.from(stdout.matchAll(new RegExp(`^seed (\\d+) .*\\): ${kind}`, "gm")), (found) => found[1]);
  expect({ code, models, seeds: new Set(seeds).size }, stdout).toEqual({ code: 1, models: 2, seeds: 2 });
});

describe("the judge, on the largest whole x with 2x <= 7", () => {
  const modelAt = (offset) =>
    modelOf({
      variables: [integer("x", offset, offset + 5)],
      sense: "maximize",
      objective: minus(x, offset),
      rows: [relation(times(2, minus(x, offset)), "<=", 7)],
    });
  const model = modelAt(0);
  const tame = undisguised(model);
  const truth = enumerate(model);
  const right = { status: "optimal", objective: 3, bound: 3, point: { x: 3 }, warnings: [] };
  const empty = { objective: null, bound: null, point: undefined };
  const faultOf = (change, twin = tame) => judge({ model, truth, twins: [twin] }, [{ ...right, ...change }])[0].fault;

  test.each([
    [undefined, {}],
    [undefined, { status: "feasible", objective: 2, point: { x: 2 } }],
    [undefined, { ...empty, status: "no-solution" }],
    ["broken point", { objective: 4, bound: 4, point: { x: 4 } }],
    ["broken point", { objective: 3.5, bound: 3.5, point: { x: 3.5 } }],
    ["wrong objective", { point: { x: 2 } }],
    ["false optimal", { objective: 2, point: { x: 2 } }],
    ["false bound", { ...empty, status: "no-solution", bound: 2.99 }],
    ["false infeasible", { ...empty, status: "infeasible" }],
    ["false unbounded", { ...empty, status: "unbounded" }],
    ["withdrawn bound", { warnings: ["a bound was withdrawn"] }],
  ])("finds %s in %j", (kind, change) => {
    expect(faultOf(change)?.kind).toBe(kind);
  });

  test("lets no offset excuse a miss", () => {
    const offset = 1.7e9;
    const twin = { ...tame, model: modelAt(offset), copies: [[{ original: "x", name: "x", offset, unit: 1 }]] };
    expect(faultOf({ point: { x: offset + 3 } }, twin)).toBeUndefined();
    expect(faultOf({ objective: 4, bound: 4, point: { x: offset + 4 } }, twin).kind).toBe("point excused by an offset");
  });

  test.each([
    [1e-6, 0],
    [1, 1e9],
  ])("keeps its gap for an objective times %d plus %d", (factor, constant) => {
    const twin = { ...tame, factor, constant };
    const claim = (value) => ({ objective: factor * value + constant, bound: null, point: { x: value } });
    expect(faultOf(claim(3), twin)).toBeUndefined();
    expect(faultOf(claim(2), twin).kind).toBe("false optimal");
  });

  test("refutes a result by the point of its twin", () => {
    const trial = { model, truth: { attained: Infinity, least: -Infinity }, twins: [tame, tame] };
    const findings = judge(trial, [right, { ...right, ...empty, status: "infeasible" }]);
    expect(findings.map(({ fault }) => fault?.kind)).toEqual([undefined, "false infeasible"]);
  });
});

describe("the oracle", () => {
  test.each([
    ["an exact edge", TRUE, relation(times(0.5, x), "<=", 5)],
    ["an edge that rounding decides", EITHER, relation(times(0.1, x), "<=", 1)],
    ["the floor of a rounded product", EITHER, relation(call("floor", times(0.1, x)), "=", 1)],
    ["a strict relation just beside a whole number", TRUE, relation(x, "<", 10.000000000001)],
    ["a relation without a value", FALSE, relation(call("asin", x), "!=", 0)],
  ])("decides or doubts %s", (_, truth, condition) => {
    expect(truthAt(condition, { x: 10 })).toBe(truth);
  });

  test.each([
    [1 - 2 ** -40, -(2 ** 40)],
    [1, -Infinity],
  ])("tells nearly parallel rows from parallel ones", (slope, cost) => {
    const variables = [real("x", 0, Infinity), real("y", 0, Infinity)];
    const rows = [
      { coefficients: [1, -1], op: "<=", bound: 1 },
      { coefficients: [-slope, 1], op: "<=", bound: 0 },
    ];
    expect(solveExactly({ variables, rows, costs: [-1, 0] })).toMatchObject({ attained: cost, least: cost });
  });

  test("gets the same from its simplex method as from enumeration", () => {
    const optima = listOf(200, (seed) => {
      const dice = diceFor(seed);
      const variables = listOf(3, (j) => integer(`x${j}`, -2, 2));
      const numbers = () => variables.map(() => dice.between(-9, 9) / 2);
      const row = () => ({ coefficients: numbers(), op: dice.pick(["<=", ">=", "="]), bound: dice.between(-6, 6) });
      const program = { variables, costs: numbers(), rows: dice.several(1, 3, row) };
      const rows = program.rows.map(({ coefficients, op, bound }) =>
        relation(weighted(coefficients, variables), op, bound),
      );
      const { least } = enumerate(
        modelOf({ variables, sense: "minimize", objective: weighted(program.costs, variables), rows }),
      );
      expect(solveExactly(program), `seed ${seed}`).toMatchObject({ attained: least, least });
      return least;
    });
    expect(optima).toContain(Infinity);
    expect(new Set(optima).size).toBeGreaterThan(20);
  });
});
