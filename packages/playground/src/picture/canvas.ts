import { tickStep, ticks } from "d3-array";
import { svg } from "../dom.js";
import type { Point, Range } from "../protocol.js";

const CHARACTER_WIDTH = 7;
const TOP = 22;
const RIGHT = 8;
const BOTTOM = 38;

function labelledTicks([low, high]: Range, count: number): [number, string][] {
  const step = tickStep(low, high, count);
  const digits = Math.ceil(Math.log10(Math.max(Math.abs(low), Math.abs(high)) / step)) + 2;
  const label = (tick: number): string => {
    const rounded = Number(tick.toPrecision(Math.min(17, Math.max(1, digits || 1))));
    return Math.abs(rounded) >= 1e7 ? rounded.toExponential() : String(rounded);
  };
  return ticks(low, high, count).map((tick) => [tick, label(tick)]);
}

/** An SVG with two labelled axes, to be drawn on in the model's own units. Shapes take their looks from their class. */
export class Canvas {
  readonly element: SVGElement;
  private readonly area: SVGElement;
  private readonly width: number;
  private readonly height: number;

  constructor(
    readonly view: readonly Range[],
    names: readonly string[],
    [outerWidth, outerHeight]: Point,
  ) {
    this.height = outerHeight - TOP - BOTTOM;
    const upward = labelledTicks(view[1], 5);
    const left = 12 + CHARACTER_WIDTH * Math.max(4, ...upward.map(([, label]) => label.length));
    this.width = outerWidth - left - RIGHT;
    const longest = Math.max(...labelledTicks(view[0], 6).map(([, label]) => label.length));
    const across = labelledTicks(
      view[0],
      Math.max(1, Math.min(7, this.width / (CHARACTER_WIDTH * 1.6 * (longest + 3)))),
    );
    const box = { x: left, y: TOP, width: this.width, height: this.height };
    const hatch = { id: "hatch", width: 7, height: 7, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)" };
    this.area = svg("svg", box);
    this.element = svg(
      "svg",
      { viewBox: `0 0 ${outerWidth} ${outerHeight}`, role: "img", "aria-label": `${names[1]} against ${names[0]}` },
      svg(
        "pattern",
        hatch,
        svg("rect", { width: 7, height: 7, class: "veil" }),
        svg("path", { d: "M3 0V7", class: "stripe" }),
      ),
      this.area,
      svg("rect", { ...box, class: "frame" }),
      ...across.map(([tick, label]) =>
        svg("text", { x: left + this.pixel([tick, 0])[0], y: TOP + this.height + 16, "text-anchor": "middle" }, label),
      ),
      ...upward.map(([tick, label]) =>
        svg("text", { x: left - 6, y: TOP + this.pixel([0, tick])[1] + 4, "text-anchor": "end" }, label),
      ),
      svg("text", { x: left + this.width / 2, y: outerHeight - 4, "text-anchor": "middle", class: "name" }, names[0]),
      svg("text", { x: left, y: TOP - 8, class: "name" }, names[1]),
    );
  }

  lines(kind: string, lines: readonly (readonly Point[])[], close = ""): SVGElement {
    const text = (point: Point): string =>
      this.pixel(point)
        .map((value) => value.toFixed(1))
        .join(" ");
    const d = lines.map((line) => `M${line.map(text).join("L")}${close}`).join("");
    return this.area.appendChild(svg("path", { class: kind, d }));
  }

  rings(kind: string, rings: readonly (readonly Point[])[]): SVGElement {
    return this.lines(kind, rings, "Z");
  }

  rectangle(kind: string, [left, right]: Range, [bottom, top]: Range): void {
    this.rings(kind, [
      [
        [left, bottom],
        [right, bottom],
        [right, top],
        [left, top],
      ],
    ]);
  }

  dots(kind: string, points: readonly Point[], radius: number): void {
    for (const [cx, cy] of points.map((point) => this.pixel(point)))
      this.area.append(svg("circle", { class: kind, cx, cy, r: radius }));
  }

  private pixel([x, y]: Point): Point {
    const [[left, right], [bottom, top]] = this.view;
    return [((x - left) / (right - left)) * this.width, ((top - y) / (top - bottom)) * this.height];
  }
}
