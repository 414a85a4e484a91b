import type { Point, Profile, Range } from "../protocol.js";
import { Canvas } from "./canvas.js";
import { pointKind, type Scene } from "./scene.js";
import { sideOf } from "./views.js";

/** The range of the curve where it is feasible, less the spike of a pole, and of everything in `marked`. */
function heightRange({ curves, infeasible }: Profile, marked: readonly number[]): Range {
  const feasible = curves.flat().filter(([x]) => !infeasible.some(([from, to]) => from <= x && x <= to));
  const sorted = Float64Array.from(feasible.length > 1 ? feasible : curves.flat(), ([, height]) => height).sort();
  const trim = Math.floor(0.02 * sorted.length);
  const low = sorted[trim];
  const high = sorted[sorted.length - 1 - trim];
  const shown = [...sorted.filter((height) => height >= 2 * low - high && height <= 2 * high - low), ...marked];
  const [least, most] = shown.length > 0 ? [Math.min(...shown), Math.max(...shown)] : [0, 0];
  const margin = Math.max(0.08 * (most - least), 1e-13 * Math.abs(most)) || 1;
  return [least - margin, most + margin];
}

function interpolate(vertices: readonly Point[], x: number): number {
  const right = Math.max(
    1,
    vertices.findIndex(([at]) => at >= x),
  );
  const [x0, y0] = vertices[right - 1];
  const [x1, y1] = vertices[right];
  return y0 + ((x - x0) / (x1 - x0)) * (y1 - y0);
}

/** A curve, with the interval of the step and the straight pieces that stand in for the curve there. */
export function drawProfile({ story, step, answer, view: [across], size }: Scene, profile: Profile): SVGElement {
  const breakpoints = step?.grid[0]?.points ?? [];
  const vertices = step?.heights?.map((height, k): Point => [breakpoints[k], height]);
  const up = heightRange(profile, step?.heights ?? []);
  const canvas = new Canvas([across, up], [story.axes[0].name, story.objectiveName], size);
  const upright = (x: number): Point[] => up.map((y) => [x, y]);
  const side = sideOf(step, 0);
  if (side) canvas.rectangle("interval", side, up);
  for (const stretch of profile.infeasible) canvas.rectangle("infeasible", stretch, up);
  canvas.lines("cuts", breakpoints.map(upright));
  canvas.lines("equation", profile.roots.map(upright));
  canvas.lines("curve", profile.curves);
  if (vertices) {
    canvas.lines("interpolant", [vertices]);
    canvas.dots("vertex", vertices, 3);
  }
  if (answer) canvas.dots("answer", [[answer.point[0], answer.objective]], 9);
  if (step) {
    const [x] = step.point;
    const height = vertices ? interpolate(vertices, x) : step.objective;
    if (height === null) canvas.lines("interpolant", [upright(x)]);
    else canvas.dots(pointKind(step), [[x, height]], 5);
  }
  return canvas.element;
}
