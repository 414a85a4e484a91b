import type { NamedNumbers } from "@sppa/driver";
import { printable } from "../output/printable.js";
import { columnWidths, padding } from "./text-grid.js";

export interface Task {
  readonly name: string;
  start: number;
  end: number;
  length: number;
  present: number;
}

const PART = /^(.*)\.(start|end|length|present)$/s;
const CHART_WIDTH = 50;
/** A short schedule is stretched, to at most this many characters for a unit of time. */
const WIDEST_TIME_UNIT = 4;

/** Takes the parts of intervals out of the values. No other name in a model file has a suffix. */
export function separateTasks({ names, numbers }: NamedNumbers): { tasks: Task[]; rest: NamedNumbers } {
  const tasks = new Map<string, Task>();
  const others: number[] = [];
  for (const [at, full] of names.entries()) {
    const [, name, part] = (full.endsWith("]") ? null : PART.exec(full)) ?? [];
    if (name === undefined) others.push(at);
    else
      tasks.set(name, {
        ...(tasks.get(name) ?? { name, start: 0, end: 0, length: 0, present: 0 }),
        [part]: numbers[at],
      });
  }
  if (tasks.size === 0) return { tasks: [], rest: { names, numbers } };
  return {
    tasks: [...tasks.values()],
    rest: { names: others.map((at) => names[at]), numbers: Float64Array.from(others, (at) => numbers[at]) },
  };
}

/** A table of the present intervals, each with its bar on a common time axis. */
export function* scheduleLines(all: readonly Task[]): Generator<string> {
  const tasks = all.filter((task) => task.present === 1);
  if (tasks.length > 0) {
    const first = tasks.reduce((time, task) => Math.min(time, task.start), Infinity);
    const last = tasks.reduce((time, task) => Math.max(time, task.end), first + 1);
    const fitting = CHART_WIDTH / (last - first);
    const cell = (time: number): number =>
      Math.round((time - first) * (fitting >= 1 ? Math.min(WIDEST_TIME_UNIT, Math.floor(fitting)) : fitting));
    const bar = ({ start, end }: Task): string => {
      const from = Math.min(cell(start), cell(last) - 1);
      const drawn = end === start ? "|" : "█".repeat(Math.max(1, cell(end) - from));
      return ("·".repeat(from) + drawn).padEnd(cell(last), "·");
    };
    const axis = `${first} ${String(last).padStart(cell(last) - String(first).length - 1)}`;
    const rows = [
      ["interval", "start", "end", "length", axis],
      ...tasks.map((task) => [printable(task.name), `${task.start}`, `${task.end}`, `${task.length}`, bar(task)]),
    ];
    const widths = columnWidths(
      rows.map((row) => row.slice(0, -1)),
      Infinity,
    );
    yield "\n";
    for (const [name, ...cells] of rows)
      yield `${[name + padding(name, widths[0]), ...cells.map((text, k) => text.padStart(widths[k + 1] ?? 0))].join("  ")}\n`;
  }
  const absent = all.length - tasks.length;
  if (absent > 0)
    yield `(${absent} of the ${all.length} intervals ${absent === 1 ? "is" : "are"} absent and not listed)\n`;
}
