import { FORMULATIONS } from "@sppa/core";
import { parse, solve } from "sppa";
import { describe, expect, it } from "vitest";

const HEIGHTS = [3, 0.5, 4, 1, 5, 2];

// Between 3.5 and 4.5 the curve rises from 3 to 5 and falls to 3.5, while its hull lies below 1.7.
describe.each([
  ["Unix seconds", 1.7e9, 1, 0, 1],
  ["arguments in units of 1e-9", 0, 1e-9, 0, 1],
  ["values in units of 1e-9", 0, 1, 0, 1e-9],
  ["values near 1.7e9", 0, 1, 1.7e9, 1],
])("a curve with %s", (_, start, step, level, unit) => {
  it.each(FORMULATIONS)("has its tame twin's optimum under %s", async (formulation) => {
    const points = HEIGHTS.map((height, k) => `(${start + step * k}, ${level + unit * height})`);
    const result = await solve(
      parse(`piecewise f := {${points}}, formulation ${formulation};
        var x >= ${start + 3.5 * step}, <= ${start + 4.5 * step};
        minimize height: (f(x) - ${level}) / ${unit};`),
    );
    expect(result.objective).toBeCloseTo(3, 4);
    expect(result.bound ?? -Infinity).toBeLessThan(3 + 1e-4);
  });
});
