import { randomInteger, seededRandom } from "@sppa/core";
import { expect, it } from "vitest";
import { Pacer } from "../../problem/pacer.js";
import { dot, plusMultiple } from "./reduction.js";
import { wholeSolutionsOf } from "./solutions.js";

const around = (reach) => Array.from({ length: 2 * reach + 1 }, (_, k) => BigInt(k - reach));

it("gives just the whole solutions that enumeration finds in a box", () => {
  const box = around(4).flatMap((x) => around(4).flatMap((y) => around(4).map((z) => [x, y, z])));
  const seen = { none: 0, some: 0 };
  for (let seed = 1; seed <= 200; seed++) {
    const random = seededRandom(seed);
    const draw = () => BigInt(randomInteger(random, -6, 6));
    const equations = Array.from({ length: randomInteger(random, 1, 2) }, () => ({
      coefficients: [draw(), draw(), draw()],
      total: draw(),
    }));
    const solves = (point) => equations.every(({ coefficients, total }) => dot(coefficients, point) === total);
    const lattice = wholeSolutionsOf(equations, [1n, 1n, 1n], new Pacer());
    const members = (lattice?.basis ?? []).reduce(
      (points, vector) => points.flatMap((point) => around(12).map((times) => plusMultiple(point, times, vector))),
      lattice ? [lattice.point] : [],
    );
    expect(members.every(solves), `seed ${seed}`).toBe(true);
    const inBox = members.filter((point) => point.every((value) => value >= -4n && value <= 4n));
    expect(inBox.map(String).sort(), `seed ${seed}`).toEqual(box.filter(solves).map(String).sort());
    seen[lattice ? "some" : "none"]++;
  }
  expect(Math.min(seen.none, seen.some)).toBeGreaterThan(20);
});

it("finds the short vectors among large coefficients", () => {
  const { basis } = wholeSolutionsOf(
    [{ coefficients: [12223n, 12224n, 36674n, 61119n, 85569n], total: 0n }],
    [1n, 1n, 1n, 1n, 1n],
    new Pacer(),
  );
  // Each coefficient is a small combination of 12223 and 12224, so that three directions are short.
  expect(basis.filter((vector) => dot(vector, vector) < 100n)).toHaveLength(3);
});
