import { abs, allDifferent, Model, max, noOverlap, seededRandom } from "@sppa/core";
import { describe, expect, it } from "vitest";
import { opposite, valueOfSum } from "../problem/discrete.js";
import { objectivePartsOf } from "../problem/objective-parts.js";
import { Pacer } from "../problem/pacer.js";
import { toDiscrete } from "../reformulate/discrete/to-discrete.js";
import { modelOfShop, optimumOfShop, randomShop } from "../testing/shops.js";
import { bestByEnumeration, randomWholeModel } from "../testing/whole-models.js";
import { searchable } from "./searchable.js";
import { Solver } from "./solver.js";

const SCALE = Number(process.env.SEEDS ?? 1);

/** By learning alone. With `byTimes`, tasks have no Booleans for their orders, as in a large shop. */
function minimize(model, byTimes = false) {
  const parts = objectivePartsOf(model, new Pacer());
  const { problem, map } = toDiscrete(model, parts);
  const prepared = searchable(problem, undefined, byTimes ? new Set() : undefined);
  const solver = new Solver(
    byTimes ? { ...prepared, splittable: prepared.splittable.fill(1), sparesMachines: false } : prepared,
    seededRandom(1),
  );
  let record = Infinity;
  for (let answer = solver.search(Infinity); answer !== "exhausted"; answer = solver.search(Infinity)) {
    expect(answer).toBe("point");
    record = valueOfSum(solver.values, problem.costs);
    solver.require({ view: opposite(problem.objective), bound: 1 - record });
  }
  return { objective: parts.constant + map.levelAtZero + map.levelPerUnit * record, conflicts: solver.conflicts };
}

describe("search with learning", () => {
  it("agrees with enumeration on integer arithmetic and logic", () => {
    let infeasible = 0;
    for (let seed = 1; seed <= 250 * SCALE; seed++) {
      const { model } = randomWholeModel(seed);
      const truth = bestByEnumeration(model)?.objective ?? Infinity;
      expect(minimize(model).objective, `seed ${seed}\n${model}`).toBeCloseTo(truth, 9);
      infeasible += truth === Infinity;
    }
    expect(infeasible).toBeGreaterThan(10);
  });

  it.each([false, true])("agrees with enumeration on shops (by times: %s)", (byTimes) => {
    let conflicts = 0;
    for (let seed = 1; seed <= 120 * SCALE; seed++) {
      const shop = randomShop(seed);
      const found = minimize(modelOfShop(shop), byTimes);
      expect(found.objective, `seed ${seed}`).toBe(optimumOfShop(shop).objective);
      conflicts += found.conflicts;
    }
    expect(conflicts).toBeGreaterThan(500);
  });

  it("refutes thirty values in twenty-nine places without a search", () => {
    const model = new Model();
    const places = model.vars("place", [Array(30).keys()], { lower: 1, upper: 29, integer: true });
    model.subjectTo("apart", allDifferent(places));
    expect(minimize(model)).toEqual({ objective: Infinity, conflicts: 1 });
  });

  it("sees a cycle through a sum", () => {
    const model = new Model();
    const [a, b] = ["a", "b"].map((name) => model.interval(name, { within: [0, 1e13], length: 3 }));
    model.subjectTo("machine", noOverlap(a, b));
    model.subjectTo("near", abs(a.start.minus(b.start)).le(2));
    expect(minimize(model).objective).toBe(Infinity);
  });

  it("sees a cycle of precedences however long the horizon is", () => {
    const model = new Model();
    const [a, b, c] = ["a", "b", "c"].map((name) => model.interval(name, { within: [0, 1e13], length: 2 }));
    model.subjectTo("first", a.end.le(b.start));
    model.subjectTo("soon", b.start.le(a.end.plus(1)));
    model.subjectTo("between", c.start.ge(a.start).land(c.start.le(b.start)));
    model.subjectTo("machine", noOverlap(a, b, c));
    model.minimize(max(a.end, b.end, c.end));
    expect(minimize(model).objective).toBe(Infinity);
  });
});
