import type { Standing } from "@sppa/runtime";
import uPlot from "uplot";
import { formatNumber } from "../wording.js";

const HEIGHT = 150;
const AXIS_MARGIN = 18;
const CHARACTER_WIDTH = 8;
/** The share of the time in which values may lie off the plot. */
const OPENING = 0.1;
/** A value that is farther from the last ones than this many times their size always does. */
const REACH = 3;

const colour = (name: string) => (): string => getComputedStyle(document.body).getPropertyValue(name);

function axisWidth(_: uPlot, labels: readonly string[] | null): number {
  return AXIS_MARGIN + CHARACTER_WIDTH * Math.max(0, ...(labels ?? []).map(({ length }) => length));
}

/** The first bounds and points can be off by orders of magnitude, and would flatten the rest. */
function verticalRange({ data: [times, ...lines] }: uPlot, least: number, most: number): uPlot.Range.MinMax {
  const valuesFrom = (start: number): number[] =>
    lines.flatMap((line) =>
      Array.from(line)
        .slice(start)
        .flatMap((value) => value ?? []),
    );
  const last = valuesFrom(-1);
  if (last.length === 0) return [0, 1];
  const size = Math.max(1, ...last.map(Math.abs));
  const later = valuesFrom(
    Array.from(times).findLastIndex((time) => time <= times[0] + OPENING * (times[times.length - 1] - times[0])),
  );
  const spread = later.reduce((farthest, value) => Math.max(farthest, Math.abs(value - last[0])), 0);
  const reach = Math.min(REACH * size, 1.5 * spread || Infinity);
  const low = Math.max(least, Math.min(...last) - reach);
  const high = Math.min(most, Math.max(...last) + reach);
  const margin = Math.max(0.08 * (high - low), 1e-4 * size);
  return [low - margin, high + margin];
}

/** The best point's objective and the bound, against time. It is hidden until there is a change to show. */
export class ProgressPlot {
  private readonly plot: uPlot;
  private data: [number[], (number | null)[], (number | null)[]] = [[], [], []];

  constructor(
    private readonly section: HTMLElement,
    frame: HTMLElement,
  ) {
    const line = { stroke: colour("--line"), width: 1 };
    const axis = { stroke: colour("--faint"), grid: line, ticks: { show: false }, font: "12px system-ui, sans-serif" };
    const series = (label: string, name: string): uPlot.Series => ({
      label,
      stroke: colour(name),
      width: 2,
      paths: uPlot.paths.stepped?.({ align: 1 }),
      points: { show: false },
      value: (plot, value, which, index) => formatNumber(index === null ? plot.data[which].at(-1) : value),
    });
    const options: uPlot.Options = {
      width: 300,
      height: HEIGHT,
      legend: { markers: { stroke: (_, which) => (which === 1 ? "var(--accent)" : "var(--warm)") } },
      padding: [8, 16, 0, 0],
      cursor: { y: false, drag: { x: false } },
      scales: { x: { time: false, range: (_, __, most) => [0, most] }, y: { range: verticalRange } },
      axes: [
        { ...axis, size: 26, values: (_, ticks) => ticks.map((tick) => `${formatNumber(tick)} s`) },
        { ...axis, size: axisWidth, space: 24, values: (_, ticks) => ticks.map(formatNumber) },
      ],
      series: [
        {
          label: "Time",
          value: (plot, value, _, index) => `${(index === null ? plot.data[0].at(-1) : value)?.toFixed(2)} s`,
        },
        series("Best point", "--accent"),
        { ...series("Bound", "--warm"), dash: [6, 4] },
      ],
    };
    this.plot = new uPlot(options, this.data, frame);
    new ResizeObserver(
      () => frame.clientWidth > 0 && this.plot.setSize({ width: frame.clientWidth, height: HEIGHT }),
    ).observe(frame);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.plot.redraw());
  }

  clear(): void {
    this.data = [[], [], []];
    this.section.hidden = true;
  }

  add({ seconds, objective, bound }: Standing): void {
    const [times, objectives, bounds] = this.data;
    if (objective === null && bound === null) return;
    times.push(Math.max(seconds, times.at(-1) ?? 0));
    objectives.push(objective);
    bounds.push(bound);
    if (times.length < 3) return;
    this.section.hidden = false;
    this.plot.setData(this.data);
  }
}
