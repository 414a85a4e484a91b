import { html } from "../dom.js";
import type { Profile, Terrain } from "../protocol.js";
import { counted, formatNumber, sentence } from "../wording.js";
import { pointKind, type Scene } from "./scene.js";
import { sideOf } from "./views.js";

/** Where the step's point is, and how wide its box. */
export function describeStep({ story: { axes, objectiveName }, step }: Scene): string {
  if (!step) return "";
  const place = axes.map(({ name }, axis) => `${name} = ${formatNumber(step.point[axis])}`).join(", ");
  const worth = step.objective === null ? "not feasible" : `${objectiveName} = ${formatNumber(step.objective)}`;
  const widths = axes
    .map((_, axis) => sideOf(step, axis))
    .map((side) => side && formatNumber(+(side[1] - side[0]).toPrecision(2)));
  return `${place}: ${worth}${widths.every(Boolean) ? `; ${axes.length === 1 ? "width" : "box"} ${widths.join(" × ")}` : ""}`;
}

/** What the picture is of, and what it leaves out. */
export function describeScene({ story, step }: Scene): string {
  const { axes, steps, message, triangulated, hiddenGrids } = story;
  const notes = axes.flatMap(({ name, discrete }) =>
    discrete ? [`The model is drawn at the nearest value that ${name} can take`] : [],
  );
  if (!step) return [`The SPPA loop has no iterations to show: ${message}`, ...notes].map(sentence).join(" ");
  notes.unshift(
    `The SPPA loop alone, run after the solve. It ended after ${counted(steps.length, "iteration")}: ${message}`,
  );
  const bare = axes.filter((_, axis) => !step.grid[axis]).map(({ name }) => name);
  if (bare.length > 0) notes.push(`There is no grid along ${bare.join(" or ")}, so no side of the box is drawn there`);
  else if (axes.length === 2 && !triangulated)
    notes.push("No term is interpolated over the two variables together, so the cells need no diagonals");
  if (axes.length === 1 && step.grid[0]?.enumerated === false && !step.heights)
    notes.push("The interpolant is left out, since kinks, logic or poles make it differ from the chords");
  if (step.ridges.length > 0) notes.push("A function of a sum is cut along that sum, on the dashed lines");
  if (hiddenGrids > 0) notes.push(`Not drawn: ${counted(hiddenGrids, "grid")} over the solver's helper quantities`);
  return notes.map(sentence).join(" ");
}

export function legend({ story, step, earlier, answer }: Scene, land: Profile | Terrain): HTMLElement[] {
  const key = (kind: string, label: string): HTMLElement => html("li", {}, html("i", { class: `key ${kind}` }), label);
  const short = (value: number): string => formatNumber(+value.toPrecision(4));
  const isMap = land.status === "terrain";
  const keys = [
    isMap &&
      land.bands.length > 0 &&
      key("scale", `${story.objectiveName} ≈ ${short(land.bands[0].level)} to ${short(land.highest)}`),
    !isMap && key("curve", story.objectiveName),
    step?.heights && key("interpolant", "interpolant"),
    land.infeasible.length > 0 && key("infeasible", "infeasible"),
    (isMap ? land.equations : land.roots).length > 0 && key("equation", "an equation holds"),
    step && key(pointKind(step), "MILP's point"),
    isMap && earlier[0]?.grid.some(Boolean) && key("past", "earlier boxes"),
    answer && key("answer", "answer"),
  ];
  return keys.flatMap((made) => made || []);
}
