import { afterEach, describe, expect, it, vi } from "vitest";
import { NlinExpr, Var } from "./expr.js";
import { SPPA } from "./sppa.js";

afterEach(() => vi.restoreAllMocks());

/** min (x − a)² + y subject to y ≥ 2 − x on [0, 4]²: with a = 1 the optimum is 0.75 at x = 1.5. */
function bowl(options = {}, host = undefined) {
  const problem = new SPPA("bowl", host);
  const square = (x, { a }) => (x - a) ** 2;
  problem.setObjective(new NlinExpr(square, new Var("x", 0, 4, options), { a: 1 }).plus(new Var("y", 0, 4)));
  problem.addInequalityConstraint(new Var("y", 0, 4).plus(new Var("x", 0, 4, options)).minus(new Var(2)), "floor");
  problem.compile();
  return problem;
}

const quiet = { verbose: 0 };

describe("SPPA", () => {
  it.each(["highs", "glpk", "jslp"])("solves the problem as it was at each call, on %s", async (solver) => {
    const problem = new SPPA();
    const x = new Var("x", 0, 9);
    problem.setObjective(new NlinExpr((at) => at * at, x));
    const results = await Promise.all(
      [2, 4, 6].map((least) => {
        problem.addInequalityConstraint(x.minus(least));
        problem.compile({ solver });
        problem.setTerminationCriteria({ maxIterations: least });
        return problem.solve(quiet);
      }),
    );
    expect(results.map(({ value, iterations }) => [value, iterations])).toEqual(
      [2, 4, 6].map((least) => [expect.closeTo(least ** 2, 6), least]),
    );
  });

  it("does not blame the constraints where a function has no value", async () => {
    const x = new Var("x", 0, 3);
    const gappy = new SPPA();
    gappy.setObjective(new NlinExpr((at) => (Number.isInteger(at) ? at : Number.NaN), x));
    gappy.addEqualityConstraint(x.minus(1.5));
    gappy.compile();
    gappy.setTerminationCriteria({ maxIterations: 1 });
    expect((await gappy.solve(quiet)).message).toMatch(/the objective has no value at this one$/);

    const narrow = new SPPA();
    narrow.setObjective(new NlinExpr((at) => Math.sqrt(0.01 - (at - 1.5) ** 2), x));
    narrow.compile();
    await expect(narrow.solve(quiet)).rejects.toThrow(/proves nothing about the problem/);
  });

  it.each(["highs", "glpk", "jslp"])(
    "reaches a closed-form optimum on %s, with variables matched by name",
    async (solver) => {
      const problem = bowl();
      problem.compile({ solver, nPieces: 4 });
      const result = await problem.solve(quiet);
      expect(result).toMatchObject({ exitFlag: 1, constraintsSatisfied: true });
      expect(result.value).toBeCloseTo(0.75, 6);
      expect(result.solution.x).toBeCloseTo(1.5, 2);
    },
  );

  it.each([
    [{ ftol: null, xtol: 1e-3 }, 2],
    [{ ftol: null, xtol: null, computationTime: 0.002, maxIterations: null }, 3],
    [{ maxIterations: 3 }, 4],
    [{ ftol: null, xtol: null, maxIterations: 1000 }, 5],
  ])("ends by %j with flag %i", async (criteria, exitFlag) => {
    const problem = bowl();
    problem.compile({ contractFrac: exitFlag === 3 ? 0.99 : 0.7 });
    problem.setTerminationCriteria(criteria);
    expect((await problem.solve(quiet)).exitFlag).toBe(exitFlag);
  });

  it("ends at its limit on an infeasible problem, and says that the point is infeasible", async () => {
    const problem = new SPPA();
    const x = new Var("x", -1, 2);
    problem.setObjective(x);
    problem.addEqualityConstraint(new NlinExpr((v) => v * v + 1, x));
    problem.compile();
    problem.setTerminationCriteria({ maxIterations: 40, ftol: 1e-2 });
    const strict = await problem.solve(quiet);
    expect(strict).toMatchObject({ exitFlag: 4, constraintsSatisfied: false });
    expect(strict.maxViolation).toBeCloseTo(1, 3);
    problem.setTerminationCriteria({ ftol: 1e-2, infeasibleAllowed: true });
    expect(await problem.solve(quiet)).toMatchObject({ exitFlag: 1, constraintsSatisfied: false });
    problem.setTerminationCriteria({ maxIterations: 5, conTol: 10 });
    expect((await problem.solve(quiet)).constraintsSatisfied).toBe(true);
  });

  it("solves a fully expanded problem in one MILP", async () => {
    const problem = new SPPA();
    const costs = [5, 9, 3, 8, 8, 9, 1, 9, 7, 6, 4];
    problem.setObjective(new NlinExpr((k) => costs[k], new Var("k", 0, 10, { varType: "int", expand: true })));
    problem.compile();
    expect(await problem.solve(quiet)).toMatchObject({ value: 1, solution: { k: 6 }, iterations: 1, exitFlag: 5 });
  });

  it("puts the breakpoints where a variable's function says", async () => {
    const breakpointFun = (first, last, _, { at }) => [first, at, last];
    const problem = bowl({ breakpointFun, breakpointKwargs: { at: 1.5 } });
    problem.setTerminationCriteria({ maxIterations: 1 });
    expect((await problem.solve(quiet)).solution.x).toBeCloseTo(1.5, 9);
  });

  it("prints, writes and logs", async () => {
    const files = [];
    const problem = bowl({}, { writeFile: (path, text) => files.push([path, text]) });
    const text = problem.print(true);
    expect(text).toContain('objective: square(x, {"a":1}) + y');
    expect(text).toContain("floor: y + x - 2 >= 0");
    problem.write();
    expect(files).toEqual([["bowl.sppa", `${text}\n`]]);
    const log = vi.spyOn(console, "log").mockImplementation(() => {});
    problem.setTerminationCriteria({ maxIterations: 1 });
    (await problem.solve({ milpMsg: true })).printMessage();
    expect(log.mock.calls.map(([line]) => line.split(" ")[0])).toEqual(["highs:", "iteration", "the", "the"]);
  });

  it("refuses what it cannot do, by name", async () => {
    expect(() => bowl().compile({ solver: "cbc" })).toThrow(/highs, glpk, jslp/);
    expect(() => bowl().compile({ n_pieces: 4 })).toThrow("did you mean nPieces?");
    expect(() => bowl().compile({ contractFrac: 1 })).toThrow("from 0.1 to 0.99");
    expect(() => bowl().setTerminationCriteria({ ftol: null, xtol: null, maxIterations: null })).toThrow(
      "at least one",
    );
    const problem = bowl();
    problem.addEqualityConstraint(new Var("x", 0, 5));
    await expect(problem.solve(quiet)).rejects.toThrow("call compile");
    expect(() => problem.compile()).toThrow("two variables are named x, but their upBound differs");
    problem.setObjective(new NlinExpr(Math.exp, new Var("free")));
    expect(() => problem.compile()).toThrow("free is an argument of exp(free), so it needs both bounds");
  });
});
