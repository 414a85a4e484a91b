// What an export tells its user, and the files of names beside an .nl file.
import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Model, parse, sin } from "sppa";
import { saveModel } from "sppa/node";
import { describe, expect, test } from "vitest";
import { readNl } from "./testing/nl-reader.js";
import { workbench } from "./testing/workbench.js";

const bench = workbench();
const notesOf = (text: string, format: string) => saveModel(parse(text), join(bench.folder(), `m.${format}`));
const XY = "var x >= 0; var y{1..2} >= 0; minimize f: x;";

describe.for(["lp", "mps", "nl"])("the notes of %s", (format) => {
  test.for<[string, RegExp]>([
    [
      `${XY} s.t. c{i in 1..2}: x - 1e-10 * y[i] >= 1;`,
      /^the coefficient of y\[1] in c\[1] is -1e-10 \(and 1 more.*as 0$/,
    ],
    [`${XY} s.t. c: x + 1e16 * y[2] >= 1;`, /^the coefficient of y\[2] in c is 1e\+16: .*refuse/],
    [`${XY} s.t. c: x <= 1e25;`, /^a bound of c is 1e\+25: .*infinite/],
    ["var x >= -1e20; minimize f: x;", /^a bound of x is -1e\+20: .*infinite/],
    ["var x >= 1; minimize f: 1e21 * x;", /^the coefficient of x in the objective is 1e\+21: .*infinite/],
    ["var x >= 1; minimize f: 1e-12 * x;", /^the coefficient of x in the objective is 1e-12: .*as 0/],
    ["var x in [0, 9]; var y >= 0; minimize f: x; s.t. c: x <= 1 or x + 1e-11 * y >= 5;", /of y in c is -?1e-11/],
  ])("name the place of a number that a solver may change: %s", async ([text, note]) => {
    expect(await notesOf(text, format)).toContainEqual(expect.stringMatching(note));
  });

  test("are silent on numbers that solvers keep", async () => {
    expect(await notesOf(`${XY} s.t. c: 2e-9 * x + 9e14 * y[1] + 0 * y[2] <= 9e19;`, format)).toEqual([]);
  });
});

describe("an .nl file", () => {
  test.for<[string, RegExp]>([
    ["s.t. a: cosh(x) <= 2; s.t. b: tanh(50 * x) + atan(x) <= 1;", /uses tanh \(in b\), atan \(in b\), .*SCIP/],
    ["s.t. a: sin(x + 1e30) <= 0;", /^a constant in a is 1e\+30/],
    ["s.t. a: x ^ 2 < 1;", /^strict relations/],
    ["s.t. a: floor(x) = 1;", /helper columns/],
  ])("has a note for %s", async ([rows, note]) => {
    expect(await notesOf(`var x in [0, 5]; ${rows}`, "nl")).toContainEqual(expect.stringMatching(note));
  });

  test("needs no note for hyperbolic functions of moderate arguments", async () => {
    const rows = "s.t. a: tanh(2 * tanh(x) - 1) + sinh(x) + asinh(x) + atanh(x / 6) <= 1;";
    expect(await notesOf(`var x in [0, 5]; ${rows}`, "nl")).toEqual([]);
  });

  test("has its names beside it, in its own order, one a line and no two alike", async () => {
    const model = new Model();
    const whole = model.var("whole", { integer: true });
    const x = model.vars("x", [["Zürich", "two\nlines"]]);
    model.subjectTo("straight", x.at("two\nlines").between(whole, 7));
    model.subjectTo("bent", sin(x.at("Zürich")).le(0));
    model.minimize(whole, "goal");
    const folder = bench.folder();
    await saveModel(model, join(folder, "a.b.nl"));
    const text = (ending: string) => readFileSync(join(folder, `a.b.${ending}`), "utf8");
    expect(text("col")).toBe("x[Zürich]\nx['two_lines']\nwhole\n");
    expect(text("row")).toBe("bent\nstraight\nstraight_2\ngoal\n");
    const file = readNl(text("nl"));
    expect(file.columns.map(({ integer }) => integer)).toEqual([false, false, true]);
    expect(file.rows.map(({ name }) => name)).toEqual(["bent", "straight", "straight"]);
    expect(file.header[7]).toEqual(["straight_2".length, "x['two_lines']".length]);
  });

  test("replaces none of the three files unless it can write them all", async () => {
    const folder = bench.folder({ "m.nl": "earlier", "m.col": "earlier" });
    mkdirSync(join(folder, "m.row"));
    await expect(saveModel(parse(XY), join(folder, "m.nl"))).rejects.toThrow(/cannot write .*m\.row/);
    expect(readdirSync(folder).sort()).toEqual(["m.col", "m.nl", "m.row"]);
    for (const name of ["m.nl", "m.col"]) expect(readFileSync(join(folder, name), "utf8")).toBe("earlier");
  });
});
