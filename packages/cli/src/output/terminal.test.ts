import { expect, test, vi } from "vitest";
import { StatusLine } from "./terminal.js";

function shown(isTTY: boolean) {
  vi.useFakeTimers();
  const write = vi.fn();
  const line = new StatusLine({ isTTY, columns: 80, write }, true);
  line.progress({ seconds: 1, iterations: 2, objective: 10, bound: 9, gap: 0.1, relativeGap: 0.1 });
  vi.advanceTimersByTime(250);
  line.close();
  vi.useRealTimers();
  return write.mock.calls.flat();
}

test("a terminal gets a line of progress, which is cleared at the end", () => {
  expect(shown(true)).toEqual([expect.stringMatching(/ s +best 10 +bound 9 +gap 10%$/), "\r\x1b[K"]);
});

test("a pipe gets none", () => {
  expect(shown(false)).toEqual([]);
});
