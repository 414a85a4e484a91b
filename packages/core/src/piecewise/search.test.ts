import { expect, test } from "vitest";
import { randomInteger, seededRandom, shuffled } from "../random.js";
import { BoxTree } from "./box-tree.js";
import { earlierSides, freeSides } from "./facets.js";
import { placesOf } from "./places.js";

const random = seededRandom(7);
const list = (length, item) => Array.from({ length }, item);

function mesh(dimension) {
  const points = list(12, () => list(dimension, () => randomInteger(random, -2, 2)));
  const simplices = list(150, () => shuffled(random, [...points.keys()]).slice(0, dimension + 1));
  return { points, simplices };
}

test.each([1, 2, 3])("the tree finds the boxes that a scan finds, in dimension %i", (dimension) => {
  const { points, simplices } = mesh(dimension);
  const tree = new BoxTree({ points, simplices });
  for (let trial = 0; trial < 100; trial++) {
    const point = list(dimension, () => randomInteger(random, -6, 6) / 2);
    const leeway = list(dimension, () => randomInteger(random, 0, 1) / 2);
    const reaches = (simplex) =>
      point.every((x, axis) => {
        const ends = simplices[simplex].map((vertex) => points[vertex][axis]);
        return Math.min(...ends) - leeway[axis] <= x && x <= Math.max(...ends) + leeway[axis];
      });
    expect(tree.near(point, leeway)).toEqual([...simplices.keys()].filter(reaches));
  }
});

test.each([1, 2, 3])("sides and places match as their texts do, in dimension %i", (dimension) => {
  const { points, simplices } = mesh(dimension);
  const facets = simplices.flatMap((vertices) => vertices.map((_, k) => vertices.toSpliced(k, 1).sort().join()));
  const earlier = earlierSides(simplices);
  expect(earlier).toEqual(facets.map((facet, side) => facets.slice(0, side).lastIndexOf(facet)));
  const isAlone = (side) => facets.indexOf(facets[side]) === facets.lastIndexOf(facets[side]);
  expect(freeSides(earlier)).toEqual([...facets.keys()].filter(isAlone));
  const places = [...new Set(points.map(String))];
  expect(placesOf(points)).toEqual(points.map((point) => places.indexOf(String(point))));
});
