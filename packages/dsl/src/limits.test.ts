import { expect, test, vi } from "vitest";
import { diagnosticsOf } from "./testing/helpers.js";

// At their true size, these limits take gigabytes to reach.
vi.mock("./limits.js", async (original) => ({
  ...(await original<object>()),
  MAX_TOKENS: 100,
  MAX_TERMS: 50,
  MAX_MEMBERS: 60,
}));

test.each<[string, number, (size: number) => string]>([
  ["tokens", 48, (size) => `minimize f: ${"x + ".repeat(size - 1)}-x;`],
  ["terms", 50, (size) => `var y{1..60}; s.t. c{i in 1..${size}}: y[i] >= 1;`],
  ["entries", 60, (size) => `param p{i in 1..1e12} := i; check p[100] + sum{i in 2..${size}} p[i] > 0;`],
])("%s are allowed up to the limit, and refused beyond it", (noun, most, statement) => {
  expect(diagnosticsOf(`var x;\n${statement(most)}`)).toEqual([]);
  expect(diagnosticsOf(`var x;\n${statement(most + 1)}`)).toMatchObject([
    { line: 2, message: expect.stringMatching(`limit of \\d+ ${noun}`) },
  ]);
});

test.each([
  ["set S := setof{i in 1..50, j in 1..2} (i + 50 * j);", "display card(S);"],
  ["param p{i in 1..50, j in 1..2: i > 0} := 1;", "display p[1, 1];"],
])("a limit is reported at the definition that passes it: %s", (definition, use) => {
  expect(diagnosticsOf(`${definition}\n${use}`)).toMatchObject([{ line: 1, message: expect.stringMatching(/limit/) }]);
});
