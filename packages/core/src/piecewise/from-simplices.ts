import { ModelError } from "../errors.js";
import { formatPoint, requireSimplexCount } from "./mesh.js";
import { jumpRounding, largestMagnitude, spreadOf } from "./rounding.js";
import { type Corners, weightGradients } from "./simplex.js";
import type { Surface } from "./surface.js";

/** Corners at one place become one point, unless their values differ by more than rounding. */
export function surfaceFromSimplices(
  given: readonly Corners[],
  valuesOn: (corners: Corners, simplex: number) => number[],
): Surface {
  requireSimplexCount(given.length);
  const points: (readonly number[])[] = [];
  const values: number[] = [];
  const byPlace = new Map<string, number[]>();
  const simplices = given.map((corners, simplex) => {
    const refuse = (cause: string): never => {
      throw new ModelError(`the simplex ${corners.map(formatPoint).join(", ")} ${cause}`);
    };
    if (corners.length !== corners[0].length + 1) refuse(`needs ${corners[0].length + 1} corners`);
    if (!weightGradients(corners)) refuse("is flat");
    const own = valuesOn(corners, simplex);
    const rounding = jumpRounding(largestMagnitude(own), spreadOf(own));
    return corners.map((corner, k) => {
      const here = byPlace.get(corner.join()) ?? [];
      const same = here.find((vertex) => Math.abs(values[vertex] - own[k]) <= rounding);
      if (same !== undefined) return same;
      byPlace.set(corner.join(), [...here, points.length]);
      values.push(own[k]);
      return points.push(corner) - 1;
    });
  });
  return { points, values, simplices, tiled: false };
}
