import { checkedObjective, objectiveAt, seededRandom } from "@sppa/core";
import { expect, it } from "vitest";
import { probe } from "../bounds/probing.js";
import { Propagator } from "../bounds/propagator.js";
import { copyBox, evaluateTerms } from "../problem/problem.js";
import { reformulateAsWritten } from "../reformulate/reformulate.js";
import { feasibleOnGrid, pick } from "../testing/random-models.js";
import { randomSmoothModel } from "../testing/smooth-models.js";
import { randomStructuredModel } from "../testing/structured-models.js";
import { lift } from "./lift.js";
import { Relaxation } from "./relaxation.js";
import { CutPool, cutsToCurves } from "./separators/separators.js";

const isWithin = (value, low, high, size) => Math.max(low - value, value - high) <= 1e-9 * (1 + size);

/** The first row or column of the program that excludes the point. */
function exclusion({ rowStart, entryColumn, entryValue, rowLower, rowUpper, columnLower, columnUpper }, values) {
  for (let row = 0; row < rowLower.length; row++) {
    let [activity, size] = [0, 0];
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      activity += entryValue[k] * values[entryColumn[k]];
      size += Math.abs(entryValue[k] * values[entryColumn[k]]);
    }
    if (!isWithin(activity, rowLower[row], rowUpper[row], size)) return `row ${row} excludes ${values}`;
  }
  const column = values.findIndex((value, j) => !isWithin(value, columnLower[j], columnUpper[j], Math.abs(value)));
  return column < 0 ? undefined : `column ${column} excludes ${values}`;
}

/** A part of the problem's box about a point, as branching on the model's own variables makes. */
function boxAbout(random, problem, point) {
  const box = copyBox(problem.box);
  for (const side of [box.lower, box.upper]) {
    point.forEach((value, j) => {
      const step = (side[j] - value) * pick(random, [1, 1, random(), random(), 1e-5, 0]);
      side[j] = value + (problem.integer[j] ? Math.round(step) : step);
    });
  }
  return box;
}

const FAMILIES = [
  { name: "smooth", draw: randomSmoothModel, steps: 8, expected: ["liftedRows", "liftedColumns", "a tangent cut"] },
  {
    name: "structured",
    draw: randomStructuredModel,
    steps: 4,
    expected: [
      "switches",
      "a tangent to a cone",
      "an odd cycle",
      "an implied bound",
      "mixed-integer rounding",
      "a plane under a multiple of a curve",
    ],
  },
];

it.each(FAMILIES)("keeps every feasible point of a $name model, at its own cost, in any box about it", (family) => {
  const seen = {};
  const count = (name, amount = 1) => {
    seen[name] = (seen[name] ?? 0) + amount;
  };
  for (let seed = 1; seed <= 700; seed++) {
    const random = seededRandom(seed);
    const model = family.draw(random);
    const points = feasibleOnGrid(model, family.steps);
    if (points.length === 0) continue;
    const label = `seed ${seed}\n${model}`;
    const original = reformulateAsWritten(model);
    expect(new Propagator(original).tighten(original.box), label).toBe(true);
    // Some powers and products of integers become tables, whose binaries a point of the model does not give.
    if (original.size - original.terms.length > points[0].length) continue;
    const problem = lift(original);
    const propagator = new Propagator(problem);
    expect(propagator.tighten(problem.box), label).toBe(true);
    const relaxation = new Relaxation(problem, probe(problem, problem.box));
    const lifted = (point) => {
      const values = new Float64Array(problem.size);
      values.set(point);
      evaluateTerms(problem.terms, values);
      return values;
    };
    count("switches", relaxation.sides.filter(({ switches }) => switches.length > 0).length);
    count("liftedRows", problem.rows.length - original.rows.length);
    count("liftedColumns", problem.size - original.size);
    for (let trial = 0; trial < 4; trial++) {
      const centre = pick(random, points);
      const box = trial === 0 ? copyBox(problem.box) : boxAbout(random, problem, centre);
      const inside = points.filter((point) => point.every((x, j) => x >= box.lower[j] && x <= box.upper[j]));
      expect(propagator.tighten(box), label).toBe(true);
      // A linear program's answer is anywhere in the box, often on its faces, and off the curves.
      const relaxed = () =>
        box.lower.map((low, j) => {
          const [from, to] = [Math.max(low, Math.min(box.upper[j], -50)), Math.min(box.upper[j], Math.max(low, 50))];
          return from + pick(random, [0, 1, random(), random()]) * (to - from);
        });
      const cuts = [relaxed(), relaxed(), lifted(centre)].flatMap((values) => {
        const request = { relaxation, box, values, wanted: "touching", random, charge: () => {} };
        return [...cutsToCurves(request), ...new CutPool().violated(request, true)];
      });
      const program = relaxation.program(box, cuts, trial % 2 ? lifted(pick(random, points)) : undefined);
      expect(inside.map((point) => exclusion(program, lifted(point))).find(Boolean), label).toBeUndefined();
      const cost = checkedObjective(model, centre);
      expect(isWithin(objectiveAt(program, lifted(centre)), cost, cost, Math.abs(cost)), label).toBe(true);
      count("points", inside.length);
      for (const { separator } of cuts) count(separator);
    }
  }
  for (const name of ["points", "a tangent plane", ...family.expected]) expect(seen[name], name).toBeGreaterThan(5);
});
