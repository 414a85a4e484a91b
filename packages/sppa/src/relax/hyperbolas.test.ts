import { isFeasibleWithin, seededRandom } from "@sppa/core";
import { expect, it } from "vitest";
import { valueOfForm } from "../problem/form.js";
import { evaluateTerms } from "../problem/problem.js";
import { reformulateAsWritten } from "../reformulate/reformulate.js";
import { randomHyperbolicModel } from "../testing/structured-models.js";
import { lift } from "./lift.js";

it("divides a row only where that neither adds a point nor removes one", () => {
  const divided = { plain: 0, switched: 0 };
  for (let seed = 1; seed <= 3000; seed++) {
    const random = seededRandom(seed);
    const model = randomHyperbolicModel(random);
    const original = reformulateAsWritten(model);
    const { size, terms, rows, box, integer } = lift(original);
    if (!terms.some(({ exponent }) => exponent === -1)) continue;
    divided[original.terms.some(({ args }) => args.includes(3)) ? "switched" : "plain"]++;
    const label = `seed ${seed}\n${model}`;
    for (let trial = 0; trial < 100; trial++) {
      const point = Float64Array.from({ length: 4 }, (_, j) => {
        const share = integer[j] || random() < 0.3 ? Math.round(random()) : random();
        return box.lower[j] + share * (box.upper[j] - box.lower[j]);
      });
      const values = new Float64Array(size);
      values.set(point);
      evaluateTerms(terms, values);
      const holds = rows.every(({ form, lower, upper }) => {
        const activity = valueOfForm(form, values);
        return activity >= lower - 1e-9 && activity <= upper + 1e-9;
      });
      expect(holds, label).toBe(isFeasibleWithin(model, point, 1e-9));
    }
  }
  expect(divided.plain).toBeGreaterThan(100);
  expect(divided.switched).toBeGreaterThan(5);
});
