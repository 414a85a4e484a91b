import { traceContraction } from "@sppa/driver";
import { parse } from "@sppa/dsl";
import { expect, test } from "vitest";
import { survey } from "./survey.js";

const SQUARE = [
  [-2, 2.1],
  [-2, 2.1],
];
const PLANE = "var x >= -3, <= 3; var y >= -3, <= 3;";

test("the shading ends at the constraint's edge, and contours lie at their level", () => {
  const { infeasible, bands } = survey(parse(`${PLANE} minimize f: x + 2 * y; s.t. c: x^2 + y^2 >= 1;`), SQUARE);
  expect(infeasible).toHaveLength(1);
  for (const point of infeasible[0]) expect(Math.hypot(...point)).toBeCloseTo(1, 3);
  const inside = bands[8].rings.flat().filter((point) => point.every((value) => Math.abs(value) < 1.9));
  expect(inside.length).toBeGreaterThan(50);
  for (const [x, y] of inside) expect(x + 2 * y).toBeCloseTo(bands[8].level, 9);
});

test("an equation is drawn where it holds, and not along its pole", () => {
  const points = survey(parse(`${PLANE} s.t. c: y = 1 / x;`), SQUARE).equations.flat();
  expect(points.length).toBeGreaterThan(100);
  for (const [x, y] of points) expect(x * y).toBeCloseTo(1, 2);
  expect(survey(parse("var x; s.t. c: 1 / x = 2;"), [SQUARE[0]]).roots).toEqual([expect.closeTo(0.5, 3)]);
});

test("a trace has the function's values at the breakpoints, takes the best, and contracts about it", async () => {
  const { steps } = await traceContraction(parse("var x >= 0, <= 6; maximize f: 5 + x / 10 + sin(x);"), {});
  expect(steps[0].grid[0].points).toEqual([0, 2, 4, 6]);
  for (const [k, { grid, heights, point }] of steps.slice(0, 12).entries()) {
    const { points } = grid[0];
    expect(heights).toEqual(points.map((x) => expect.closeTo(5 + x / 10 + Math.sin(x), 12)));
    expect(point[0]).toBeCloseTo(points[heights.indexOf(Math.max(...heights))], 9);
    expect(points[3] - points[0]).toBeCloseTo(6 * 0.7 ** k, 9);
  }
  expect(steps.at(-1).point[0]).toBeCloseTo(Math.acos(-0.1), 2);
});

test.each([
  ["x * y", true, [true, true], 0],
  ["x^2 + y^4", false, [true, true], 0],
  ["x^2 + y", false, [true, false], 0],
  ["sin(x + 2 * y)", false, [false, false], 1],
])("a trace of %s says which grids there are", async (objective, triangulated, gridded, ridges) => {
  const trace = await traceContraction(parse(`${PLANE} minimize f: ${objective};`), { maxIterations: 1 });
  expect(trace.triangulated).toBe(triangulated);
  expect(trace.steps[0].grid.map(Boolean)).toEqual(gridded);
  expect(trace.steps[0].ridges).toHaveLength(ridges);
});
