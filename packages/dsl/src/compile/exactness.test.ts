import { expect, test } from "vitest";
import { parse } from "../load.js";
import { diagnosticsOf, valueOfText } from "../testing/helpers.js";

const atPoint = (expression: string, x: number) =>
  parse(`var x; minimize f: ${expression};`).objective?.expr.evaluate({ x });

test.each([
  ["round(x)", 2 ** 52 + 1, 2 ** 52 + 1],
  ["round(x)", 0.49999999999999994, 0],
  ["round(x, 19)", 1.26e-18, 1.3e-18],
  ["round(x, 9)", 1_700_000_000.123, 1_700_000_000.123],
  ["round(x, 400) + round(x, -400)", 7.5, 7.5],
  ["round(x, -5)", 123_456, 100_000],
  ["trunc(x, -5)", 1_700_000_000, 1_700_000_000],
  ["x mod 60 + x div 60", 1_700_000_059, 19 + 28_333_334],
  ["(-2)^x", 3, -8],
  ["<<1700000000; 0, 1e-18>> x", 1_700_000_002, 2e-18],
])("%s of the number %d", (expression, x, value) => {
  expect(valueOfText(expression, `param x := ${x};`)).toBe(value);
});

test.each([
  ["floor(sum{1..1} x / 49)", 49, 1],
  ["if sum{1..1} x / 49 < 1 then 5", 49, 0],
  ["floor(sum{1..1} x * 49 * (1 / 49))", 49, Math.floor(49 * 49 * (1 / 49))],
  ["round(x, -5)", 123_456, 100_000],
  ["(x - 1700000000) + 1e-18 + 1700000000", 0, 1e-18],
  ["x mod 60 + x div 60", 1_700_000_059, 19 + 28_333_334],
  ["(-2)^x", 3, -8],
  ["if x * 1e-18 > 0 then 1", 1, 1],
  ["<<1e-9, 2e-9; 0, 1e9, 0>> x", 1, 1],
  ["<<1700000000, 1700000000.5; 0, 2, 0>> x", 1_700_000_000.25, 0.5],
])("%s of a variable at %d", (expression, x, value) => {
  expect(atPoint(expression, x)).toBe(value);
});

test.each(["(x - T) + 1e-9 <= y - T", "T <= y - x + T - 1e-9 <= Infinity"])("the offset cancels in %s", (relation) => {
  const { lower, upper } = parse(`param T := 1700000000; var x; var y; s.t. c: ${relation};`).view.rows;
  expect(Math.min(Math.abs(lower[0]), Math.abs(upper[0]))).toBe(1e-9);
});

test.each([
  ["'Sept. 5 2020', '%b. %d %Y'", 1_599_264_000],
  ["'5 MARC', '%d %h'", 63 * 86_400],
  ["'September', '%b'", 243 * 86_400],
])("str2time(%s)", (args, seconds) => {
  expect(valueOfText(`str2time(${args})`)).toBe(seconds);
});

test.each([
  ["'Se', '%b'", /not a time/],
  ["'+01:3', '%z'", /not a time/],
  ["'2020-03-01 10:05', '%Y-%m-%d %H:%m'", /reads %m twice/],
])("str2time(%s) is refused", (args, message) => {
  expect(diagnosticsOf(`display str2time(${args});`)[0].message).toMatch(message);
});
