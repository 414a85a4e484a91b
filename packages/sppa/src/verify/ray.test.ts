import { applyFunction, Model } from "@sppa/core";
import { afterEach, describe, expect, it, vi } from "vitest";
import * as curves from "../problem/curves.js";
import { evaluateTerms } from "../problem/problem.js";
import { EITHER_WAY, findRisks, TOO_HIGH } from "../reformulate/program/risks.js";
import { reformulateAsWritten } from "../reformulate/reformulate.js";
import { AWKWARD_CURVES } from "../testing/curves.js";
import { isImprovingRay } from "./ray.js";

afterEach(() => vi.restoreAllMocks());

/** A problem in one variable, with `curve` in the place of its only function. */
function problemWith(curve, bounds, objective) {
  vi.spyOn(curves, "curveOf").mockReturnValue(curve);
  const model = new Model();
  const x = model.var("x", bounds);
  model.minimize(objective(x, applyFunction("sinh", x)));
  return reformulateAsWritten(model);
}

function fallsToTheRight(curve, from, objective) {
  const problem = problemWith(curve, {}, objective);
  const start = new Float64Array(problem.size).fill(from);
  evaluateTerms(problem.terms, start);
  return isImprovingRay(problem, start, new Float64Array(problem.size).fill(1));
}

describe("a ray", () => {
  it("is refused where it runs through a pole, and accepted beyond it", () => {
    const curve = AWKWARD_CURVES["1/(x - 1)"];
    const objective = (x, f) => f.minus(x);
    expect([0.5, 1.5].map((from) => fallsToTheRight(curve, from, objective))).toEqual([false, true]);
  });

  it("is refused where it leaves the domain", () => {
    const curve = AWKWARD_CURVES["log(-x), with an open upper end"];
    expect(fallsToTheRight(curve, -5, (x, f) => f.minus(x))).toBe(false);
  });

  it("falls for ever with a Gaussian added, and not with one as a factor", () => {
    const curve = AWKWARD_CURVES["a Gaussian"];
    expect(fallsToTheRight(curve, -3, (x, f) => f.minus(x))).toBe(true);
    expect(fallsToTheRight(curve, -3, (x, f) => f.times(x).times(-1))).toBe(false);
  });
});

describe("the argument of a minimized curve", () => {
  const risksOn = (name, lower, upper) =>
    findRisks(problemWith(AWKWARD_CURVES[name], { lower, upper }, (_, f) => f))[0];

  it("can err either way across a turn or a pole, and one way where the curve falls", () => {
    expect(risksOn("a Gaussian", -0.5, 3)).toBe(EITHER_WAY);
    expect(risksOn("1/(x - 1)", 0.5, 3)).toBe(EITHER_WAY);
    expect(risksOn("1/(x - 1)", -3, 0.5)).toBe(TOO_HIGH);
  });

  it("can err out of the domain, even where nothing reads the curve", () => {
    const problem = problemWith(AWKWARD_CURVES["log(-x), with an open upper end"], {}, (_, f) => f);
    const unread = { ...problem, objective: { columns: [], coefficients: [], constant: 0 } };
    expect(findRisks(unread)[0]).toBe(EITHER_WAY);
  });
});
