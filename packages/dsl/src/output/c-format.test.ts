import { seededRandom } from "@sppa/core";
import { expect, test } from "vitest";
import { formatterLikeC } from "./c-format.js";

const formatLikeC = formatterLikeC();

// The expected texts follow from the C standard, with ties rounded to even.
test.each<[string, (number | string | boolean)[], string]>([
  ["%d %i %d", [2.5, -2.5, -0.2], "3 -2 0"],
  ["%5d|%-5d|%05d|%+d|% d|%.3d|%.0d", [42, 42, -42, 42, 42, 7, 0], "   42|42   |-0042|+42| 42|007|"],
  ["%.2f %.0f %.0f %.0f %.2f %#.0f", [2.125, 0.5, 1.5, 100, 1.005, 3], "2.12 0 2 100 1.00 3."],
  [
    "%.1f %.1f %.1f %.2e %.2e %.3g %.3g",
    [0.25, 0.75, 0.2500001, 1.125, 1.375, 1005, 999],
    "0.2 0.8 0.3 1.12e+00 1.38e+00 1e+03 999",
  ],
  ["%#.0e %.3g %.0g %.0g %#.3g", [7.2, 1000, 7, 10, 12], "7.e+00 1e+03 7 1e+01 12.0"],
  ["%f %08.2f", [1e22, -3.138], "10000000000000000000000.000000 -0003.14"],
  ["%e %.2E %.0e %e", [1234.5, 9.999e-10, 25, 0], "1.234500e+03 1.00E-09 2e+01 0.000000e+00"],
  ["%g %g %g %g %g %g", [100000, 1e6, 1e-4, 1e-5, 999999.5, 0], "100000 1e+06 0.0001 1e-05 1e+06 0"],
  ["%G %#g %.3g %.0g %g", [1.5e20, 1, 1234, 25.1, 5e-324], "1.5E+20 1.00000 1.23e+03 3e+01 4.94066e-324"],
  ["%4s|%-4s|%.2s|%s|%s|%d", ["é", "a", "abc", 1 / 3, true, true], "   é|a   |ab|0.333333333333333|T|1"],
  ["100%%\\t\\\\n\\n", [], "100%\t\\n\n"],
  ["%d and %d more", [1], "1 and "],
  ["%10g", [-Infinity], " -Infinity"],
])("%j of %j", (format, values, text) => {
  expect(formatLikeC(format, values)).toBe(text);
});

test("17 digits read back as the same number", () => {
  const random = seededRandom(3);
  for (let round = 0; round < 300; round++) {
    const value = (random() - 0.5) * 10 ** Math.floor(600 * random() - 300);
    expect(Number(formatLikeC("%.17g", [value]))).toBe(value);
  }
});

test.each<[string, string, RegExp]>([
  ["%y", "1", /`%y` is not a conversion/],
  ["50%", "1", /`%` is not a conversion/],
  ["%d", "ten", /needs a number, but gets 'ten'/],
  ["%999999999s", "a", /limit/],
])("%j is refused", (format, value, message) => {
  expect(() => formatLikeC(format, [value])).toThrow(message);
});
