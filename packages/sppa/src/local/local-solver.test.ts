import { constant, Model, nonlinear, seededRandom, sum, UNARY_FUNCTIONS } from "@sppa/core";
import { describe, expect, it } from "vitest";
import { valueOfForm } from "../problem/form.js";
import { SparseLdl } from "../problem/ldl.js";
import { freeColumns } from "../problem/problem.js";
import { reformulate, reformulateAsWritten } from "../reformulate/reformulate.js";
import { randomExpression } from "../testing/random-models.js";
import { LocalSolver } from "./local-solver.js";
import { Tape } from "./tape.js";

const { exp, log, sqrt } = UNARY_FUNCTIONS;

function descend(model, start, { iterations = 200, tighten = true } = {}) {
  const problem = tighten ? reformulate(model) : reformulateAsWritten(model);
  const from = new Float64Array(problem.size);
  from.set(start);
  const result = new LocalSolver(problem, () => false).solve(problem.box, from, { iterations });
  return { ...result, objective: valueOfForm(problem.objective, result.snapped) };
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

  it("reports a contradiction as infeasible", () => {
    const model = new Model();
    const x = model.var("x");
    model.subjectTo("impossible", exp(x).plus(x.pow(2)).le(constant(0.1)));
    expect(descend(model, [1], { tighten: false }).status).toBe("infeasible");
  });
});
