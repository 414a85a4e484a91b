import { triangulateGrid } from "@sppa/core";
import type { TraceStep } from "@sppa/driver";
import type { Point, Range, Terrain } from "../protocol.js";
import { Canvas } from "./canvas.js";
import { pointKind, type Scene } from "./scene.js";
import { sideOf } from "./views.js";

const asPoint = ([x, y]: readonly number[]): Point => [x, y];

/** The lines on which a sum of the two variables is cut, from one side of the view to the other. */
function ridgeLines({ ridges }: TraceStep, [across, up]: readonly Range[]): Point[][] {
  return ridges.flatMap(({ weights: [a, b], levels }) =>
    levels.map((level) =>
      Math.abs(b) * (up[1] - up[0]) >= Math.abs(a) * (across[1] - across[0])
        ? across.map((x): Point => [x, (level - a * x) / b])
        : up.map((y): Point => [(level - b * y) / a, y]),
    ),
  );
}

/** The box is open, and so reaches past the view, along an axis that has no grid. */
function boxOf(step: TraceStep, view: readonly Range[]): [Range, Range] | undefined {
  const [across, up] = view.map(([low, high], axis): Range => sideOf(step, axis) ?? [2 * low - high, 2 * high - low]);
  return step.grid.some(Boolean) ? [across, up] : undefined;
}

function drawGrid(canvas: Canvas, step: TraceStep, triangulated: boolean): void {
  canvas.lines("ridges", ridgeLines(step, canvas.view));
  const box = boxOf(step, canvas.view);
  if (!box) return;
  const [xs, ys] = step.grid;
  if (triangulated && xs && ys && !xs.enumerated && !ys.enumerated) {
    const { points, simplices } = triangulateGrid([xs.points, ys.points], "j1");
    canvas.rings(
      "mesh",
      simplices.map((corners) => corners.map((corner) => asPoint(points[corner]))),
    );
  } else {
    canvas.lines("mesh", [
      ...(xs?.points ?? []).map((x) => box[1].map((y): Point => [x, y])),
      ...(ys?.points ?? []).map((y) => box[0].map((x): Point => [x, y])),
    ]);
  }
  canvas.rectangle("box", ...box);
}

/** A contour map, with the step's box and triangulation, and the boxes and points that led to it. */
export function drawTerrain({ story, step, earlier, answer, view, size }: Scene, terrain: Terrain): SVGElement {
  const canvas = new Canvas(
    view,
    story.axes.map(({ name }) => name),
    size,
  );
  for (const [k, { rings }] of terrain.bands.entries()) {
    canvas.rings("band", rings).style.setProperty("--share", `${(100 * k) / Math.max(1, terrain.bands.length - 1)}%`);
  }
  canvas.rings("infeasible", terrain.infeasible);
  canvas.lines("equation", terrain.equations);
  for (const past of earlier.slice(-3)) {
    const box = boxOf(past, view);
    if (box) canvas.rectangle("past", ...box);
  }
  if (step) drawGrid(canvas, step, story.triangulated);
  canvas.dots(
    "trail",
    earlier.map(({ point }) => asPoint(point)),
    2.5,
  );
  if (answer) canvas.dots("answer", [asPoint(answer.point)], 9);
  if (step) canvas.dots(pointKind(step), [asPoint(step.point)], 5);
  return canvas.element;
}
