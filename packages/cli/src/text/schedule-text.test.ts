import { expect, test } from "vitest";
import { scheduleLines, separateTasks } from "./schedule-text.js";

function chart(tasks, others = {}) {
  const parts = Object.entries(tasks).flatMap(([name, [start, end, present = 1]]) =>
    Object.entries({ start, end, length: end - start, present }).map(([part, value]) => [`${name}.${part}`, value]),
  );
  const entries = [...parts, ...Object.entries(others)];
  const split = separateTasks({
    names: entries.map(([name]) => name),
    numbers: Float64Array.from(entries, ([, value]) => value),
  });
  return { lines: [...scheduleLines(split.tasks)].join("").trim().split("\n"), rest: split.rest.names };
}

test("intervals become a table with a bar each, and other values stay", () => {
  const { lines, rest } = chart(
    { "cut[a]": [0, 2], "cut[b]": [2, 3], mark: [1, 1], spare: [0, 0, 0] },
    { "x[the.end]": 1 },
  );
  expect(lines).toEqual([
    "interval  start  end  length  0          3",
    "cut[a]        0    2       2  ████████····",
    "cut[b]        2    3       1  ········████",
    "mark          1    1       0  ····|·······",
    "(1 of the 4 intervals is absent and not listed)",
  ]);
  expect(rest).toEqual(["x[the.end]"]);
});

test("a long horizon is scaled to the chart, and a short task keeps a cell", () => {
  const [, long, short] = chart({ long: [1000, 5999], short: [5999, 6000] }).lines.map((line) =>
    line.split(" ").at(-1),
  );
  expect([long, short]).toEqual(["█".repeat(50), `${"·".repeat(49)}█`]);
});
