import { expect, test } from "vitest";
import { answerText } from "./text-output.js";
import { valueLines } from "./value-tables.js";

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
  expect(text("", [...Array(40).fill(0), 7])).toMatch(
    /\n\nx\[40\] {2}7\n\(40 of the 41 values of x are 0 and not listed\)\n$/,
  );
});

test("indexed variables are tables: side by side for one subscript, and a matrix for more", () => {
  const entries = {
    "a[p]": 1,
    "a[q]": 0.1 + 0.2,
    "b[p]": 0,
    "b[q]": 40,
    "c[p,'x,y']": 5,
    "c[p,z]": 6,
    "c[q,z]": 7,
    t: 8,
  };
  const values = { names: Object.keys(entries), numbers: Float64Array.from(Object.values(entries)) };
  expect([...valueLines(values)].join("")).toBe(`
t  8

     a   b
p    1   0
q  0.3  40

        'x,y'  z
c[p,*]      5  6
c[q,*]         7
`);
});

test("labels are aligned by the columns that they take on a terminal", () => {
  const values = { names: ["x[東京]", "x[Cafe\u0301]", "x[Ro]"], numbers: Float64Array.of(1, 2, 3) };
  expect([...valueLines(values)].join("")).toMatch(/東京]? {2}1\n.*Cafe\u0301]? {2}2\n.*Ro]? {4}3\n/);
});
