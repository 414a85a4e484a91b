import {
  abs,
  type Condition,
  ifThenElse,
  Model,
  ModelError,
  nonlinear,
  UNARY_FUNCTIONS,
  type Variable,
} from "@sppa/core";
import { describe, expect, it } from "vitest";
import { solve } from "./solve.js";

const { exp, log, sin } = UNARY_FUNCTIONS;

function ripple() {
  const model = new Model();
  const x = model.var("x", { lower: -10, upper: 10 });
  model.minimize(nonlinear((v) => 0.05 * (v - 2) ** 2 - Math.cos(3 * (v - 2)), x));
  return { model, x };
}

describe("solve", () => {
  it("finds the deepest of a black box's valleys, and claims no bound", async () => {
    const { model, x } = ripple();
    const result = await solve(model);
    expect(result).toMatchObject({ status: "feasible", bound: null, gap: null });
    expect(result.value(x)).toBeCloseTo(2, 5);
  });

  it("gives the same run for the same seed", async () => {
    const [first, second] = [await solve(ripple().model), await solve(ripple().model)];
    expect([second.values, second.iterations]).toEqual([first.values, first.iterations]);
  });

  it("gives the same run for the same seed where a tree proves the optimum", async () => {
    const camel = () => {
      const model = new Model();
      const [x, y] = ["x", "y"].map((name) => model.var(name, { lower: -3, upper: 3 }));
      const inX = x.pow(2).times(4).minus(x.pow(4).times(2.1)).plus(x.pow(6).div(3));
      model.minimize(inX.plus(x.times(y)).minus(y.pow(2).times(4)).plus(y.pow(4).times(4)));
      return model;
    };
    const [first, second] = [await solve(camel()), await solve(camel())];
    expect(first.status).toBe("optimal");
    expect(first.objective).toBeCloseTo(-1.0316285, 6);
    expect(first.iterations).toBeGreaterThan(50);
    expect({ ...second, seconds: 0 }).toEqual({ ...first, seconds: 0 });
  });

  it("returns the best point so far when its signal fires", async () => {
    const controller = new AbortController();
    const seen = [];
    const onProgress = ({ incumbent }) => {
      if (incumbent) seen.push(incumbent.objective);
      if (incumbent) controller.abort();
    };
    const result = await solve(ripple().model, { signal: controller.signal, onProgress });
    expect(result).toMatchObject({ status: "feasible", objective: Math.min(...seen) });
    expect(result.message).toContain("stopped on request");
  });

  it("names a black box that throws, with its arguments", async () => {
    const model = new Model();
    const fragile = () => {
      throw new Error("no license");
    };
    model.minimize(nonlinear(fragile, model.var("x", { lower: 1, upper: 2 })));
    await expect(solve(model)).rejects.toThrow(/fragile\(1[.\d]*\) threw "no license"/);
  });

  it("does not call a black box's untaken branch an error", async () => {
    const model = new Model();
    const x = model.var("x", { lower: -3, upper: 3 });
    model.minimize(
      ifThenElse(
        x.ge(1),
        nonlinear((v) => Math.sqrt(v - 1) + 1, x),
        x.plus(2).pow(2),
      ),
    );
    expect((await solve(model)).objective).toBeCloseTo(0, 7);
  });

  it.each(["highs", "glpk", "jslp"])("contracts onto a curved equality with SPPA alone, on %s", async (backend) => {
    const model = new Model();
    const [x, y] = [model.var("x", { lower: 0, upper: 3 }), model.var("y", { lower: 0, upper: 3 })];
    model.maximize(x.times(y));
    model.subjectTo("circle", x.pow(2).plus(y.pow(2)).eq(2));
    const result = await solve(model, { strategy: "sppa", backend });
    expect(result.status).toBe("feasible");
    expect(result.objective).toBeCloseTo(1, 4);
  });

  it("refuses an unknown option and a foreign variable", async () => {
    await expect(solve(new Model(), { timelimit: 1 })).rejects.toThrow("did you mean timeLimit?");
    const model = new Model();
    model.minimize(sin(new Model().var("stranger")));
    await expect(solve(model)).rejects.toThrow(new ModelError("stranger belongs to another model"));
  });
});

it("a flow through two pipes splits by their resistances, in either direction", async () => {
  const model = new Model();
  const [a, b] = ["a", "b"].map((name) => model.var(name, { lower: -9, upper: 9 }));
  model.subjectTo("demand", a.plus(b).eq(-6));
  model.subjectTo(
    "drop",
    abs(a)
      .times(a)
      .times(4)
      .eq(b.times(abs(b))),
  );
  model.minimize(a);
  const result = await solve(model);
  expect(result.status).toBe("optimal");
  expect(result.objective).toBeCloseTo(-2, 5);
});

it("a variable in [0, 1] stays continuous where an inner value can be best", async () => {
  const optimum = async (tie: (x: Variable, y: Variable) => Condition | undefined, square = false) => {
    const model = new Model();
    const [x, y] = ["x", "y"].map((name) => model.var(name, { lower: 0, upper: 1 }));
    const row = tie(x, y);
    if (row) model.subjectTo("tie", row);
    model.maximize(square ? x.times(y).minus(x.pow(2)) : x.times(y));
    return (await solve(model)).objective;
  };
  expect(await optimum(() => undefined)).toBeCloseTo(1, 4);
  expect(await optimum((x, y) => x.plus(y).le(1))).toBeCloseTo(0.25, 4);
  expect(await optimum(() => undefined, true)).toBeCloseTo(0.25, 4);
});

it("proves a logistic loss least where its derivative vanishes", async () => {
  const model = new Model();
  const b = model.var("b");
  // Three successes and one failure have the odds 3.
  model.minimize(
    log(exp(b.neg()).plus(1))
      .times(3)
      .plus(log(exp(b).times(2).plus(2))),
  );
  const result = await solve(model);
  expect(result.status).toBe("optimal");
  expect(result.objective).toBeCloseTo(3 * Math.log(4 / 3) + Math.log(8), 6);
});
