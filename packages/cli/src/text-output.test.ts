import { expect, test } from "vitest";
import { answerText } from "./text-output.js";

const REPORT = {
  status: "feasible",
  objective: 1,
  bound: null,
  gap: null,
  message: "why",
  backend: "b",
  iterations: 1,
  seconds: 1,
} as const;

function text(output: string, numbers: number[]) {
  const values = { names: numbers.map((_, at) => `x[${at}]`), numbers: Float64Array.from(numbers) };
  return [...answerText({ ...REPORT, output, values })].join("");
}

test("what the model printed comes first, without control characters", () => {
  expect(text("a\tb\r\nc\x1b[2J\r", [])).toMatch(/^a\tb\r\nc\\u001b\[2J\\u000d\n\nstatus +feasible\n/);
});

test("a long list leaves out its zeros, and says so", () => {
  expect(text("", [0, 0.1 + 0.2])).toMatch(/\n\nx\[0\] {2}0\nx\[1\] {2}0.3\n$/);
  expect(text("", [...Array(40).fill(0), 7])).toMatch(
    /\n\nx\[40\] {2}7\n\(40 of the 41 values are 0 and not listed\)\n$/,
  );
});
