import { describe, expect, test } from "vitest";
import { loadWith, readWith } from "./testing/data-files.js";

describe("let and fix in a data file", () => {
  const MODEL = "param p{1..2} default 1; var x{1..2};";

  test("run once all data is read, after the model's own and in the order of the files", async () => {
    const files = { "a.dat": "let p[1] := 10 * p[1];", "b.dat": "let p[1] := p[1] + p[2]; param p := 2 7;" };
    expect((await readWith("p[1]", `${MODEL} let p[1] := 3;`, files)).value).toBe(37);
  });

  test("may stand in a loop, between data", async () => {
    const files = { "a.dat": "param p := 1 4;\nfor {i in 1..2} let p[i] := i + p[i];\nvar x := 1 0;" };
    expect((await readWith("10 * p[1] + p[2]", MODEL, files)).value).toBe(53);
  });

  test("fix a variable, also where the model has a solve statement", async () => {
    const model = await loadWith(`${MODEL} minimize f: x[2]; solve; display x;`, { "a.dat": "fix x[2] := 5 * p[1];" });
    expect(model.view.columns.variable(0).fixed).toBe(false);
    expect(model.view.columns.variable(1).fixed).toBe(true);
    expect(model.objective?.expr.evaluate()).toBe(5);
  });

  test.each([
    ["\nlet p[1] := why;", 13, /why is not declared/],
    ["\nfix x[3] := 1;", 5, /x\[3\] does not exist/],
    ["\nlet x := 1;", 5, /takes 1 subscript/],
  ])("an error in %j is placed in its own file", async (text, column, message) => {
    await expect(loadWith(MODEL, { "a.dat": "let p[1] := 2;", "b.dat": text })).rejects.toMatchObject({
      diagnostics: [{ file: "b.dat", line: 2, column, message: expect.stringMatching(message) }],
    });
  });
});
