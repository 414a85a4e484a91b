import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { packModel, unpackModel } from "@sppa/core/portable";
import { Model, ModelError, nonlinear, parse, simulation, solve } from "sppa";
import { expect, test } from "vitest";
import { ROOT } from "./testing/workbench.js";

const carried = (model, functions?) => unpackModel(structuredClone(packModel(model)), functions);

function* modelsIn(folder) {
  for (const file of readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" })) {
    if (!file.endsWith(".sppa-model")) continue;
    const text = readFileSync(join(ROOT, folder, file), "utf8");
    // The large ones add time and no kind of node.
    if (/\d{3,}\s*[;,}]/.test(text)) continue;
    try {
      yield [file, parse(text)] as const;
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
    }
  }
}

test("each example and case reads the same after it has been carried", () => {
  const models = [...modelsIn("examples"), ...modelsIn("test/cases")];
  expect(models.length).toBeGreaterThan(50);
  for (const [file, model] of models) expect(carried(model).toString(), file).toBe(model.toString());
});

test.each(["shipping", "sites", "job-shop", "paint-shop"])("%s is solved to the same result", async (name) => {
  const model = parse(readFileSync(join(ROOT, `examples/${name}.sppa-model`), "utf8"));
  const [there, here] = [await solve(carried(model)), await solve(model)];
  expect({ ...there, seconds: 0, output: "" }).toEqual({ ...here, seconds: 0, output: "" });
});

test("parameters stay alive, also in bounds, and later changes do not arrive", async () => {
  const m = new Model();
  const [cap, price] = [m.param("cap", 4), m.param("price", 2)];
  m.maximize(m.var("x", { upper: cap }).times(price));
  const portable = packModel(m);
  price.value = 100;
  const copy = unpackModel(structuredClone(portable));
  copy.parameter("cap").value = 5;
  expect((await solve(copy)).objective).toBe(10);
});

test("black boxes go by name", () => {
  const m = new Model();
  const x = m.var("x");
  const twice = (a) => 2 * a;
  const both = (a) => ({ up: a + 1, down: a - 1 });
  m.minimize(nonlinear(twice, x).plus(simulation(both, ["up", "down"], x).down));
  const copy = carried(m, { twice, both });
  expect(copy.objective.expr.evaluate(new Map([[copy.variable("x"), 3]]))).toBe(8);
  expect(() => carried(m, { both })).toThrow("the black box twice cannot be sent to a worker");
});

test("two black boxes of one name are refused", () => {
  const m = new Model();
  const shifted = (by) => nonlinear((a) => a + by, m.variable("x"));
  m.var("x");
  m.minimize(shifted(1).plus(shifted(2)));
  expect(() => packModel(m)).toThrow("two black boxes have the name f");
});

test("a variable of another model is refused", () => {
  const m = new Model();
  m.minimize(new Model().var("stray"));
  expect(() => packModel(m)).toThrow("stray belongs to another model");
});
