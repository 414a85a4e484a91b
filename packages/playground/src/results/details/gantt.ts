/** The intervals that are present, as bars on one axis of time. */
import { INTERVAL_PARTS } from "@sppa/core";
import type { FamilyTable } from "@sppa/runtime/tables";
import { group, ticks } from "d3-array";
import { html } from "../../dom.js";
import { formatNumber } from "../../wording.js";
import { note, section } from "../report.js";

interface Task {
  readonly name: string;
  readonly members: readonly string[];
  readonly start: number;
  readonly end: number;
}

/** Intervals that share a chart: a family, or all that have no subscripts. */
interface Chart {
  readonly name: string;
  readonly headings: readonly string[];
  readonly tasks: readonly Task[];
}

type Span = readonly [from: number, to: number];

const MOST_BARS = 5000;
const MOST_LANES = 200;
/** So many characters fit along the axis of a narrow page. */
const AXIS_CHARACTERS = 30;
/** Turning the hue by this many degrees keeps any number of colours apart. */
const GOLDEN_ANGLE = 137.5;
const EACH = -1;

export function isIntervals({ headings, dimension }: FamilyTable): boolean {
  return headings.slice(dimension).join() === INTERVAL_PARTS.join();
}

function tasksOf({ name, rows, dimension }: FamilyTable): Task[] {
  return rows
    .filter((row) => row.at(-1) !== 0)
    .map((row) => {
      const members = row.slice(0, dimension).map(String);
      const [start, end] = row.slice(dimension) as number[];
      return { name: dimension === 0 ? name : `${name}[${members}]`, members, start, end };
    });
}

/** Tasks that overlap go into lanes of their own. */
function stacked(tasks: readonly Task[]): Task[][] {
  const lanes: Task[][] = [];
  for (const task of tasks.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    const free = lanes.find((lane) => lane[lane.length - 1].end <= task.start);
    if (free) free.push(task);
    else lanes.push([task]);
  }
  return lanes;
}

function lanesBy({ tasks }: Chart, subscript: number): (readonly [name: string, tasks: Task[]])[] {
  if (subscript === EACH) return tasks.map((task) => [task.members.join() || task.name, [task]]);
  const groups = [...group(tasks, ({ members }) => members[subscript])];
  groups.sort(([a], [b]) => a.localeCompare(b, "en", { numeric: true }));
  return groups.flatMap(([name, own]) => stacked(own).map((lane, at) => [at === 0 ? name : "", lane] as const));
}

/** A machine is a subscript within which nothing overlaps. Of several such, it is usually written last. */
function likelySubscript(chart: Chart): number {
  return chart.headings.findLastIndex((_, at) => lanesBy(chart, at).every(([name]) => name !== ""));
}

function drawLanes(chart: Chart, subscript: number, [from, to]: Span): HTMLElement[] {
  const percent = (time: number): string => `${(100 * time) / (to - from || 1)}%`;
  const hues = new Map<string, number>();
  const bar = ({ name, members, start, end }: Task): HTMLElement => {
    const others = members.filter((_, at) => at !== subscript);
    const [owner = ""] = others;
    hues.set(owner, hues.get(owner) ?? (hues.size + 2) * GOLDEN_ANGLE);
    const title = `${name}: ${formatNumber(start)} to ${formatNumber(end)}`;
    const style = `left: ${percent(start - from)}; width: ${percent(end - start)}; --hue: ${hues.get(owner)}`;
    return html("div", { class: "task", role: "img", title, style }, subscript === EACH ? "" : others.join());
  };
  const lanes = lanesBy(chart, subscript);
  const marks = ticks(from, to, Math.max(1, AXIS_CHARACTERS / (formatNumber(Math.round(to)).length + 3)));
  const rows = lanes
    .slice(0, MOST_LANES)
    .flatMap(([name, tasks]) => [
      html("div", { class: "lane-name" }, name),
      html("div", { class: "lane" }, ...tasks.map(bar)),
    ]);
  const axis = marks.map((mark) => html("span", { style: `left: ${percent(mark - from)}` }, formatNumber(mark)));
  const grid = html("div", { class: "gantt" }, ...rows, html("div", { class: "axis" }, ...axis));
  return lanes.length > MOST_LANES ? [grid, note(`These are ${MOST_LANES} of ${lanes.length} rows.`)] : [grid];
}

function drawChart(chart: Chart, span: Span): HTMLElement {
  if (chart.tasks.length > MOST_BARS)
    return note(`${chart.name} has more than ${MOST_BARS} intervals, too many to draw.`);
  const choices = [
    ...chart.headings.map((heading, at) => new Option(heading, String(at))),
    new Option("interval", String(EACH)),
  ];
  const menu = html("select", {}, ...choices);
  menu.value = String(chart.headings.length > 1 ? likelySubscript(chart) : EACH);
  const frame = html("div");
  const draw = (): void => frame.replaceChildren(...drawLanes(chart, Number(menu.value), span));
  menu.addEventListener("change", draw);
  draw();
  const chooser = chart.headings.length > 1 && html("label", {}, "A row for each", menu);
  return html("div", {}, html("div", { class: "caption" }, html("b", {}, chart.name), chooser), frame);
}

export function gantt(tables: readonly FamilyTable[]): HTMLElement | undefined {
  const families = tables.filter(isIntervals);
  const indexed = families
    .filter(({ dimension }) => dimension > 0)
    .map((table) => ({ name: table.name, headings: table.headings.slice(0, table.dimension), tasks: tasksOf(table) }));
  const single = {
    name: "",
    headings: [],
    tasks: families.filter(({ dimension }) => dimension === 0).flatMap(tasksOf),
  };
  const charts = [...indexed, single].filter(({ tasks }) => tasks.length > 0);
  if (charts.length === 0) return undefined;
  const span = charts
    .flatMap(({ tasks }) => tasks)
    .reduce(([from, to], { start, end }): Span => [Math.min(from, start), Math.max(to, end)], [
      Infinity,
      -Infinity,
    ] as Span);
  return section("Schedule", ...charts.map((chart) => drawChart(chart, span)));
}
