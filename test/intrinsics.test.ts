// What holds for every line in the table of intrinsic functions.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { INTRINSICS } from "@sppa/core";
import * as sppa from "sppa";
import { describe, expect, test } from "vitest";
import { expectNear } from "./testing/near.js";
import { readNl } from "./testing/nl-reader.js";
import { ROOT } from "./testing/workbench.js";

const { exportModel, Model, parse, UNARY_FUNCTION_NAMES, ...exported } = sppa;

const objectiveAt = (model: sppa.Model, point: Record<string, number>) => model.objective?.expr.evaluate(point);

describe.each(UNARY_FUNCTION_NAMES)("%s", (name) => {
  const { value } = INTRINSICS[name];
  const x = Number.isFinite(value(0.5)) ? 0.5 : 1.5;
  const text = `var x >= ${x - 0.25}, <= ${x + 0.25};\nminimize cost: ${name}(x);`;

  test("is the same on data, on variables, in TypeScript and in a flat model", async () => {
    const built = new Model();
    built.minimize(exported[name](built.var("x")));
    const onData = parse(`var x; param p := ${name}(${x}); minimize cost: p;`);
    const flat = parse(await exportModel(built, "sppa-model"));
    for (const model of [built, onData, parse(text), flat]) expect(objectiveAt(model, { x })).toBe(value(x));
  });

  test("is in the table of the manual", () => {
    const page = readFileSync(join(ROOT, "docs/language.md"), "utf8");
    expect(page).toMatch(new RegExp(`^\\| \`[\\w ]*\\b${name}\\b`, "m"));
  });

  test.skipIf(name === "floor" || name === "ceil")("is written to an .nl file, or refused by name", async () => {
    const written = await exportModel(parse(text), "nl").catch((error) => error);
    if (typeof written === "string") {
      const file = readNl(written);
      expectNear(file.objective && file.valueAt(file.objective, [x]), value(x), 1e-12);
    } else {
      expect(written.message).toContain(`an .nl file cannot hold the function ${name}, but cost calls it`);
      expect(written.diagnostics).toMatchObject([{ line: 2 }]);
    }
  });

  test("leaves its name to a model that has another use for it", () => {
    const uses = [
      `param ${name} := 14; minimize cost: ${name} * x;`,
      `var ${name} = 14 * x; minimize cost: ${name};`,
      `minimize cost: sum{${name} in 2..5} ${name} * x;`,
      `function ${name}(a) := 14 * a; minimize cost: ${name}(x);`,
      `function f(${name}) := 14 * ${name}; minimize cost: f(x);`,
      `piecewise ${name} := {(0, 0), (1, 14)}; minimize cost: ${name}(x);`,
      `function ${name}(a); minimize cost: ${name}(x);`,
    ];
    for (const use of uses) {
      const model = parse(`var x; ${use}`, { functions: { [name]: (a: number) => 14 * a } });
      expect(objectiveAt(model, { x: 0.5 }), use).toBe(7);
    }
  });
});
