import { ModelError } from "../errors.js";
import { axisScales, delaunay, flatPointsError } from "./delaunay.js";
import { triangulateGrid } from "./grid.js";
import { formatPoint, requireSimplexCount } from "./mesh.js";
import type { Triangulation } from "./options.js";
import { chainJ1 } from "./ordered-j1.js";
import { placesOf } from "./places.js";
import type { Sample } from "./samples.js";
import { weightGradients } from "./simplex.js";
import type { Surface } from "./surface.js";

const AVERAGE_ADVICE = "for repeated measurements, set repeats to average";

/** Samples in descending order keep it, so that at a jump the first value listed belongs to the right-hand side. */
function overLine(samples: readonly Sample[]): Surface {
  const descending = samples.every(({ point }, k) => k === 0 || point[0] <= samples[k - 1].point[0]);
  const sorted = descending ? samples : samples.toSorted((a, b) => a.point[0] - b.point[0]);
  const kept = sorted.filter(
    ({ point, value }, k) => k === 0 || point[0] !== sorted[k - 1].point[0] || value !== sorted[k - 1].value,
  );
  const places = kept.map(({ point }) => point[0]);
  if (places[0] === places.at(-1)) throw flatPointsError(1);
  const crowded = places.find((place, k) => place === places[k + 2]);
  if (crowded !== undefined)
    throw new ModelError(`the point ${crowded} has more than two values, but a jump has two sides; ${AVERAGE_ADVICE}`);
  if (places.at(-1) === places.at(-2)) kept.pop();
  // A jump at the very start leaves its first value a piece of no length.
  const simplices = places[0] === places[1] ? [[0, 0]] : [];
  for (let k = 1; k < kept.length; k++) if (places[k - 1] !== places[k]) simplices.push([k - 1, k]);
  requireSimplexCount(simplices.length);
  const knots = places.filter((place, k) => k === 0 || place !== places[k - 1]);
  const tiled = knots.length === kept.length;
  const grid = tiled ? ({ axes: [descending ? knots.reverse() : knots], triangulation: "j1" } as const) : undefined;
  return { points: kept.map(({ point }) => point), values: kept.map(({ value }) => value), simplices, tiled, grid };
}

function distinct(samples: readonly Sample[]): Sample[] {
  const places = placesOf(samples.map(({ point }) => point));
  const byPlace: Sample[] = [];
  samples.forEach((sample, k) => {
    const { value } = byPlace[places[k]] ?? sample;
    if (value !== sample.value) {
      const clash = `the point ${formatPoint(sample.point)} has two values, ${value} and ${sample.value}`;
      throw new ModelError(`${clash}; only a function of one argument can jump at a repeated point; ${AVERAGE_ADVICE}`);
    }
    byPlace[places[k]] = sample;
  });
  return byPlace;
}

/** The values of samples that fill a grid, in the order of its points. */
function valuesOnGrid(samples: readonly Sample[], axes: readonly (readonly number[])[]): number[] {
  const ranks = axes.map((axis) => new Map(axis.map((coordinate, rank) => [coordinate, rank])));
  const values = samples.map(({ value }) => value);
  for (const { point, value } of samples) {
    let at = 0;
    for (let axis = 0; axis < axes.length; axis++)
      at = at * axes[axis].length + (ranks[axis].get(point[axis]) as number);
    values[at] = value;
  }
  return values;
}

function overGrid(samples: readonly Sample[], name: Triangulation): Surface {
  const given = samples.map(({ point }) => point);
  const axes = given[0].map((_, axis) => [...new Set(given.map((point) => point[axis]))].sort((a, b) => a - b));
  if (axes.some((axis) => axis.length < 2)) throw flatPointsError(axes.length);
  if (axes.reduce((count, axis) => count * axis.length, 1) > given.length) {
    const sizes = axes.map((axis) => axis.length).join(" by ");
    throw new ModelError(
      `triangulation ${name} needs a full grid, but ${given.length} points do not fill one of ${sizes}; add the rest, or use delaunay`,
    );
  }
  const triangulation = name === "k1" ? "k1" : "j1";
  const { points, simplices } = triangulateGrid(axes, triangulation);
  return {
    points,
    values: valuesOnGrid(samples, axes),
    simplices: name === "ordered_j1" ? chainJ1(simplices) : simplices,
    tiled: true,
    grid: { axes, triangulation },
  };
}

function overScatter(samples: readonly Sample[], scalesAxes: boolean): Surface {
  const points = samples.map(({ point }) => point);
  const all = delaunay(points, scalesAxes ? axisScales(points) : undefined);
  // Points that are in line but for rounding leave slivers, on which the function would have a second value.
  const simplices = all.filter((simplex) => weightGradients(simplex.map((vertex) => points[vertex])));
  if (simplices.length === 0) throw flatPointsError(points[0].length);
  return { points, values: samples.map(({ value }) => value), simplices, tiled: simplices.length === all.length };
}

export function surfaceFromSamples(
  samples: readonly Sample[],
  triangulation: Triangulation,
  scalesAxes = false,
): Surface {
  if (samples[0].point.length === 1) return overLine(samples);
  const byPlace = distinct(samples);
  return triangulation === "delaunay" ? overScatter(byPlace, scalesAxes) : overGrid(byPlace, triangulation);
}
