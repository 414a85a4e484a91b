import { expect, it } from "vitest";
import { Model } from "./model.js";
import { partOf } from "./part.js";
import { linearize } from "./to-program.js";

function example() {
  const model = new Model();
  const x = model.var("x", { lower: 1, upper: 4, integer: true });
  const y = model.var("y", { lower: 2 });
  model.subjectTo("total", x.plus(y).le(9));
  model.subjectTo("ahead", x.minus(y.times(2)).ge(3));
  model.minimize(x);
  const domains = {
    lower: Float64Array.of(-Infinity, 2),
    upper: Float64Array.of(4, Infinity),
    integer: new Uint8Array(2),
    choices: new Map(),
  };
  return { model, part: partOf(model, { domains, droppedRows: [0], definitions: [] }) };
}

it("demands what the same model would, written without the rest", () => {
  const written = new Model();
  const x = written.var("x", { upper: 4 });
  const y = written.var("y", { lower: 2 });
  written.subjectTo("total", x.plus(y).le(9)).deactivate();
  written.subjectTo("ahead", x.minus(y.times(2)).ge(3));
  expect(linearize(example().part)).toEqual(linearize(written));
});

it("leaves the whole as it was, and shares its variables", () => {
  const { model, part } = example();
  expect(model.constraint("total").active).toBe(true);
  expect(model.variable("x")).toMatchObject({ lower: 1, integer: true });
  expect(part.view.columns.variable(1)).toBe(model.variable("y"));
  expect(() => part.view.columns.columnOf(new Model().var("z"))).toThrow("z belongs to another model");
});
