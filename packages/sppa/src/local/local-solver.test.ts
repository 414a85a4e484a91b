import { constant, Model, nonlinear, seededRandom, sum, UNARY_FUNCTIONS } from "@sppa/core";
import { describe, expect, it } from "vitest";
import { valueOfForm } from "../problem/form.js";
import { SparseLdl } from "../problem/ldl.js";
import { copyBox, freeColumns } from "../problem/problem.js";
import { reformulate, reformulateAsWritten } from "../reformulate/reformulate.js";
import { randomExpression } from "../testing/random-models.js";
import { LocalSolver } from "./local-solver.js";
import { Tape } from "./tape.js";

const { exp, log, sqrt } = UNARY_FUNCTIONS;

function descend(model, start, { iterations = 200, tighten = true } = {}) {
  const problem = tighten ? reformulate(model) : reformulateAsWritten(model);
  const from = new Float64Array(problem.size);
  from.set(start);
  return counted(problem, problem.box, from, { iterations });
}

/** The solver asks whether to stop once for each iteration. */
function counted(problem, box, start, options) {
  let iterations = 0;
  const result = new LocalSolver(problem, () => ++iterations < 0).solve(box, start, options);
  return { ...result, iterations, objective: valueOfForm(problem.objective, result.snapped) };
}

describe("SparseLdl", () => {
  it("solves a quasi-definite system and counts its negative eigenvalues", () => {
    const random = seededRandom(5);
    const [size, positives] = [40, 25];
    const places = [...Array(size * size).keys()]
      .map((k) => [Math.floor(k / size), k % size])
      .filter(([i, j]) => i >= positives && j < positives && random() < 0.15);
    const entries = Float64Array.from(places, () => random() - 0.5);
    const diagonal = Float64Array.from({ length: size }, (_, i) => (i < positives ? 1 : -1) * (0.1 + random()));
    const truth = Float64Array.from({ length: size }, random);
    const right = truth.map((x, i) => diagonal[i] * x);
    for (const [k, [i, j]] of places.entries()) {
      right[i] += entries[k] * truth[j];
      right[j] += entries[k] * truth[i];
    }
    const ldl = new SparseLdl(
      size,
      places.map(([i]) => i),
      places.map(([, j]) => j),
    );
    expect(ldl.factorize(diagonal, entries)).toBe(size - positives);
    ldl.solve(right);
    for (const [i, x] of truth.entries()) expect(right[i]).toBeCloseTo(x, 10);
  });

  it("orders a tree without fill", () => {
    const random = seededRandom(3);
    const children = Array.from({ length: 499 }, (_, k) => k + 1);
    const parents = children.map((child) => Math.floor(child * random()));
    expect(new SparseLdl(500, children, parents).entries).toBe(499);
  });

  it("solves Poisson's equation on a square, with under half the fill of a band", () => {
    const side = 40;
    const nodes = [...Array(side * side).keys()];
    const edges = nodes.flatMap((k) => [...(k % side > 0 ? [[k, k - 1]] : []), ...(k >= side ? [[k, k - side]] : [])]);
    const ldl = new SparseLdl(
      nodes.length,
      edges.map(([i]) => i),
      edges.map(([, j]) => j),
    );
    expect(ldl.entries).toBeLessThan(side ** 3 / 2);
    expect(ldl.factorize(new Float64Array(nodes.length).fill(4), new Float64Array(edges.length).fill(-1))).toBe(0);
    const wave = (at) => Math.sin((Math.PI * (at + 1)) / (side + 1));
    const mode = Float64Array.from(nodes, (k) => wave(k % side) * wave(Math.floor(k / side)));
    const right = mode.map((value) => value * 4 * (1 - Math.cos(Math.PI / (side + 1))));
    ldl.solve(right);
    expect(Math.max(...right.map((value, k) => Math.abs(value - mode[k])))).toBeLessThan(1e-11);
  });
});

describe("Tape", () => {
  it("has the derivatives that differences give", () => {
    let compared = 0;
    for (let seed = 1; seed <= 150; seed++) {
      const random = seededRandom(seed);
      const model = new Model();
      model.minimize(randomExpression(random, [model.var("x"), model.var("y"), model.var("z")], 3, "smooth"));
      const problem = reformulateAsWritten(model);
      const output = { kind: "sum", form: problem.objective, args: problem.objective.columns, column: problem.size };
      const tape = new Tape(problem.size + 1, freeColumns(problem), [...problem.terms, output]);
      const point = [0.5 + random(), 0.5 + random(), 0.5 + random()];
      const at = (j, step) => {
        tape.values.set(point.map((x, k) => x + (k === j ? step : 0)));
        if (!tape.computeConstants() || !tape.computeValues()) return undefined;
        tape.computeGradients(problem.box);
        const gradient = [0, 0, 0];
        for (let q = tape.gradientStart[output.column]; q < tape.gradientEnd[output.column]; q++)
          gradient[tape.gradientVariable[q]] = tape.gradient[q];
        return { value: tape.values[output.column], gradient };
      };
      const [below, above, here] = [at(0, -1e-6), at(0, 1e-6), at(0, 0)];
      if (!below || !above || !here || Math.abs(here.value) > 100) continue;
      tape.adjoints[output.column] = 1;
      tape.computeHessian();
      const close = (exact, estimate) => expect(Math.abs(exact - estimate)).toBeLessThan(1e-4 * (1 + Math.abs(exact)));
      close(here.gradient[0], (above.value - below.value) / 2e-6);
      for (const j of [0, 1, 2]) {
        const slot = tape.hessianRow.findIndex((row, k) => row === j && tape.hessianColumn[k] === 0);
        close(
          j === 0 ? tape.hessian[0] : slot < 0 ? 0 : tape.hessian[3 + slot],
          (above.gradient[j] - below.gradient[j]) / 2e-6,
        );
      }
      compared++;
    }
    expect(compared).toBeGreaterThan(60);
  });
});

describe("LocalSolver", () => {
  it("follows Rosenbrock's curved valley in a few dozen iterations", () => {
    const model = new Model();
    const [x, y] = [model.var("x"), model.var("y")];
    model.minimize(y.minus(x.pow(2)).pow(2).times(100).plus(x.minus(1).pow(2)));
    const { status, values } = descend(model, [-1.2, 1], { iterations: 60 });
    expect(status).toBe("converged");
    expect(values[0]).toBeCloseTo(1, 6);
  });

  it("finds the point of a circle nearest a given one, from inside it", () => {
    const model = new Model();
    const [x, y] = [model.var("x"), model.var("y")];
    model.minimize(x.minus(3).pow(2).plus(y.minus(4).pow(2)));
    model.subjectTo("circle", x.pow(2).plus(y.pow(2)).eq(1));
    model.subjectTo("again", x.pow(2).plus(y.pow(2)).times(2).eq(2));
    expect(descend(model, [0.01, -0.02]).objective).toBeCloseTo(16, 7);
  });

  it("starts outside a domain and ends on its edge", () => {
    const model = new Model();
    const [x, y] = [model.var("x", { lower: -5, upper: 5 }), model.var("y", { lower: -5, upper: 5 })];
    model.minimize(
      sqrt(x.minus(y))
        .plus(exp(y))
        .minus(log(y.plus(1))),
    );
    expect(descend(model, [-3, 2]).objective).toBeCloseTo(1, 3);
  });

  it("maximizes entropy over a thousand variables", () => {
    const model = new Model();
    const p = [...model.vars("p", [[...Array(1000).keys()]], { lower: 0 })];
    model.minimize(sum(p, (share) => share.times(log(share))));
    model.subjectTo("total", sum(p).eq(1));
    expect(descend(model, Array(1000).fill(0.5)).objective).toBeCloseTo(-Math.log(1000), 6);
  });

  it("differentiates a black box without leaving its bounds", () => {
    const model = new Model();
    const [x, y] = [model.var("x", { lower: 1, upper: 4 }), model.var("y", { lower: 0, upper: 4 })];
    const bowl = (a, b) => {
      if (a < 1 || b < 0) throw new Error("outside");
      return a * a + (b - 2) ** 2 + a * b;
    };
    model.minimize(nonlinear(bowl, x, y));
    expect(descend(model, [3, 3]).objective).toBeCloseTo(2.75, 7);
  });

  it("converges where the rows leave no interior", () => {
    const model = new Model();
    const places = [...Array(20).keys()];
    const [x, y] = ["x", "y"].map((name) => [...model.vars(name, [places], { lower: 0 })]);
    model.minimize(sum(places, (k) => x[k].minus(1).pow(2).plus(y[k].minus(1).pow(2))));
    for (const k of places) model.subjectTo(`either${k}`, x[k].times(y[k]).eq(0));
    const { status, objective, iterations } = descend(model, [...Array(20).fill(2), ...Array(20).fill(0.5)]);
    expect([status, objective]).toEqual(["converged", expect.closeTo(20, 6)]);
    expect(iterations).toBeLessThan(40);
  });

  it("holds a row whose multiplier is far above the first price", () => {
    const model = new Model();
    const x = [...model.vars("x", [[...Array(17).keys()]])];
    model.maximize(x[16]);
    model.subjectTo("first", x[0].pow(2).le(1));
    for (let k = 0; k < 16; k++) model.subjectTo(`doubles${k}`, x[k + 1].eq(x[k].times(2)));
    const { status, values, multipliers } = descend(model, [], { tighten: false });
    expect([status, values[16]]).toEqual(["converged", expect.closeTo(2 ** 16, 3)]);
    expect([...multipliers().values()][0]).toBeCloseTo(-(2 ** 15), 2);
  });

  it("leaves a start at which a missed row has no slope", () => {
    const model = new Model();
    const [x, y] = [model.var("x"), model.var("y")];
    model.minimize(x.pow(2).plus(y.pow(2)));
    model.subjectTo("hyperbola", x.times(y).eq(4));
    expect(descend(model, [0, 0]).objective).toBeCloseTo(8, 7);
  });

  it("leaves a start on a pole", () => {
    const model = new Model();
    const x = model.var("x");
    model.minimize(x.pow(2).plus(x.pow(-2)));
    expect(descend(model, [0]).objective).toBeCloseTo(2, 7);
  });

  it("takes fewer iterations from an earlier result, whichever columns are pinned", () => {
    const random = seededRandom(2);
    const targets = Array.from({ length: 60 }, () => 2 * random() - 1);
    const model = new Model();
    const x = [...model.vars("x", [[...targets.keys()]], { lower: 0 })];
    model.maximize(sum([...targets.keys()], (k) => x[k].times(targets[k])));
    model.subjectTo("ball", sum(x, (each) => each.pow(2)).le(1));
    const problem = reformulateAsWritten(model);
    const squares = targets.reduce((total, target) => total + Math.max(0, target) ** 2, 0);
    const held = targets.findIndex((target) => target > 0);
    const pinned = copyBox(problem.box);
    pinned.upper[held] = 0;
    let warm = counted(problem, problem.box, new Float64Array(problem.size));
    for (const [box, best] of [
      [problem.box, squares],
      [pinned, squares - targets[held] ** 2],
      [problem.box, squares],
    ]) {
      const cold = counted(problem, box, warm.values);
      warm = counted(problem, box, warm.values, { warm });
      expect(warm.objective).toBeCloseTo(-Math.sqrt(best), 7);
      expect(warm.iterations).toBeLessThan(cold.iterations);
    }
  });

  it("reports a contradiction as infeasible, and soon", () => {
    const model = new Model();
    const x = model.var("x");
    model.subjectTo("impossible", exp(x).plus(x.pow(2)).le(constant(0.1)));
    const { status, iterations } = descend(model, [1], { tighten: false });
    expect(status).toBe("infeasible");
    expect(iterations).toBeLessThan(40);
  });
});
