import { gzipSync } from "node:zlib";
import { exportModel, importModel, Model, ModelError, parse, solve, sum } from "sppa";
import { describe, expect, test } from "vitest";
import { randomInteger, seededRandom } from "../packages/core/src/random.js";
import { expectNear } from "./testing/near.js";
import { solution } from "./testing/solution.js";
import { workbench } from "./testing/workbench.js";

const lines = (text) => `${text.replaceAll("|", "\n")}\n`;

async function optimumOf(text, format) {
  const result = await solve(await importModel(lines(text), format));
  return {
    objective: result.objective,
    status: result.status,
    warning: result.warnings.map(({ message }) => message).join(),
  };
}

async function faultOf(contents, format) {
  const error = await importModel(contents, format).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ModelError);
  return error.diagnostics[0];
}

const near = (value) => expect.closeTo(value, 4);

describe("MPS", () => {
  /** Minimizes −x − 2y, where the row r holds x + y. */
  const mps = (kind, rest, head = "") =>
    `NAME t|${head}ROWS| N f| ${kind} r|COLUMNS| x f -1 r 1| y f -2 r 1|RHS| B r 4|${rest}ENDATA`;

  test.each([
    [mps("L", ""), -8],
    [mps("L", "RANGES| R r 1|", "OBJSENSE| MAX|"), -3],
    [mps("G", "RANGES| R r -3|"), -14],
    [mps("E", "RANGES| R r 3|"), -14],
    [mps("E", "RANGES| R r -3|", "OBJSENSE MAXIMIZE|"), -1],
    [mps("L", "BOUNDS| UP b y 1.5D0|"), -5.5],
    [mps("L", "BOUNDS| UI y 1.5|"), -5],
    [mps("L", "BOUNDS| BV b y| FX b x 0.5|"), -2.5],
    [mps("L", "BOUNDS| MI b x| UP b y 9|"), -13],
    [mps("L", "BOUNDS| LO b y 5| SC b y 9|"), -4],
    [mps("L", "BOUNDS| UP b x 3| UP b y 1|SOS| S1 SOS s 1| x 1| y 2|"), -3],
    [mps("L", "BOUNDS| BV b y|INDICATORS| IF r y 1|").replace("ENDATA", "BOUNDS| UP b x 9|ENDATA"), -9],
    [mps("L", "QUADOBJ| x x 2| x y 1| y y 2|"), -1],
    [mps("L", "QMATRIX| x x 2| x y 1| y x 1| y y 2|"), -1],
    [mps("L", "QCMATRIX r| y y 1.5| y y 1.5|"), -4 - 1 / 12],
    [
      "NAME|ROWS| N  f| L  my row|COLUMNS|    my x      f                   -1   my row               2|RHS|              my row               6|ENDATA",
      -3,
    ],
  ])("%s", async (text, objective) => {
    expect(await optimumOf(text, "mps")).toEqual({ status: "optimal", objective: near(objective), warning: "" });
  });

  test.each([
    [mps("L", " B f 10|"), -18, /constant -10/],
    [mps("L", "").replace(" y f", " M 'MARKER' 'INTORG'| y f"), -5, /y is an integer without bounds/],
    [mps("L", "BOUNDS| UP b x -1| UP b y 6|"), -10, /negative upper bound/],
    [mps("L", "BOUNDS| UP b y 1| SC b y|"), -5, /keeps its upper bound/],
    [mps("L", " other r 9|"), -8, /other is left out/],
  ])("warns of %s", async (text, objective, warning) => {
    expect(await optimumOf(text, "mps")).toMatchObject({ objective, warning: expect.stringMatching(warning) });
  });

  test.each([
    [mps("L", "").replace("-2 r", "-2 q"), 7, /no row q/],
    [mps("L", "").replace("r 4", "r 1,5"), 9, /decimal point/],
    [mps("L", "BOUNS| UP b y 1|"), 10, /did you mean BOUNDS/],
    [mps("L", "BOUNDS| UP b y|"), 11, /lacks its number/],
    [mps("L", "").replace("RHS", " x r 2|RHS"), 8, /do not stand together/],
    ["Dear all,|see you", 1, /expected a heading/],
  ])("refuses %s", async (text, line, message) => {
    expect(await faultOf(lines(text), "mps")).toMatchObject({ line, message: expect.stringMatching(message) });
  });
});

describe("LP", () => {
  test.each([
    ["max|3x+2y+7|st|x+y<=4|x=<3|end", 18],
    [
      "Minimize| f: - x[1,a] + 2 Constant|Subject To| r(1): 2 <= x[1,a] + y <= 5|Bounds| Constant = 1| -1 <= y <= +inf|End",
      -4,
    ],
    ["\\* note *\\|min|o:|+1 x||s.t.||c_l_r_:|+2 x|>= 3||bounds| -inf <= x <= +inf|general| x|end", 2],
    ["Minimize| x + [ 2 x ^ 2 + 2 x * y + 2 y^2 ] / 2|Subject To| c: y = 1|Bounds| x free|End", 0],
    ["Maximize| x|Subject To| c: x + [ x ^2 ] <= 6|End", 2],
    ["Maximize| x - b|Subject To| c: b = 0 -> x <= 2|Bounds| x <= 9|Binaries| b|End", 8],
    ["Minimize| x|Subject To| c: x >= 1|Bounds| 4 <= x <= 9|Semi-continuous| x|End", 4],
    [
      "Maximize| 3 a + b + 3 c|Subject To| r: a + b + c <= 9|Bounds| a <= 1| b <= 1| c <= 1|SOS| s: S2:: a:1 b:2 c:3|End",
      4,
    ],
    ["Maximize| gen + bin|Subject To| bin: gen + bin <= 2.5|Bounds| bin <= 1.5|Generals| gen| bin|End", 2],
    ["Minimize| x + 2 y|Subject To| c: x + y >= 1|SOS| s: S1 :: x:1 y:2|End", 1],
    ["Minimize| x + 5 b|Subject To| c: x + y >= 1| i: b = 0 -> y <= 0|Binaries| b|End", 1],
    ["Minimize| x + y|Subject To| c: x + y >= 1|Bounds| 2 <= x <= 5| 3 <= y|Semis| x y|End", 2],
    ["Maximize| 2 end|Subject To| c: 1 end <= 9|Lazy Constraints 2| l: 2 end <= 3|Generals|end|End", 2],
    ["Minimize| x|Subject To| e: >= -1| c: - x <= -2| 3 x >= 1|End", 2],
  ])("%s", async (text, objective) => {
    expect(await optimumOf(text, "lp")).toEqual({ status: "optimal", objective: near(objective), warning: "" });
  });

  test("the costs of a repeated variable are added, with a warning", async () => {
    expect(await optimumOf("Maximize| x + 2 x|st| x <= 1|End", "lp")).toMatchObject({
      objective: 3,
      warning: expect.stringMatching(/more than once/),
    });
  });

  test.each([
    ["Maximize| x|Subjct To| x <= 1|End", 3, /Subject To, but found `Subjct`/],
    ["Maximize| x|st| x <= 1,5|End", 4, /decimal point/],
    ["Maximize| x|st| x <= 2 y|End", 4, /one number/],
    ["Maximize| x + y|st| x + y <= 2|Generals| x|Binarys| y|End", 7, /did you mean Binary/],
    ["max: 3 x;|c: x <= 1;", 1, /lp_solve/],
  ])("refuses %s", async (text, line, message) => {
    expect(await faultOf(lines(text), "lp")).toMatchObject({ line, message: expect.stringMatching(message) });
  });
});

describe(".nl", () => {
  const header = (letter, definitions) =>
    `${letter}3 1 1 0| 1 0 1 0 0| 0 1| 0 0| 0 1 0| 0 0 1 1| 0 0 0 0 0| 0 0| 0 0| 0 0 ${definitions} 0 0`;
  /** Minimizes a formula of v0, which is fixed at 2.5. */
  const nl = (formula, before = "", definitions = 0) => `${header("g", definitions)}|${before}O0 0|${formula}|b|4 2.5`;

  test.each([
    ["o4|o16|v0|n2", -0.5],
    ["o6|n1|v0", 0],
    ["o55|v0|n-1", -2],
    ["o57|o16|v0|n0", -3],
    ["o11|3|n4|v0|n3", 2.5],
    ["o35|o21|o22|v0|n3|o34|o24|v0|n1|n7|n8", 7],
    ["o64|3|n1|n-1|n2|n2|n5|v0", 6.5],
    ["o59|2|o28|v0|n1|o29|v0|n3", 1],
  ])("%s", async (formula, objective) => {
    expect(await optimumOf(nl(formula), "nl")).toMatchObject({ objective: near(objective) });
  });

  test("defined variables that each use the last one twice cost no more than their number", async () => {
    const depth = 60;
    const halves = Array.from({ length: depth }, (_, k) => `V${k + 1} 1 0|${k} 0.5|o2|n0.5|v${k}|`).join("");
    expect(await optimumOf(nl(`v${depth}`, halves, depth), "nl")).toMatchObject({ objective: near(2.5) });
  });

  test("a binary file is read", async () => {
    const [int, short, real] = [Int32Array, Int16Array, Float64Array].map(
      (List) => (value) => Buffer.from(List.of(value).buffer),
    );
    const parts = [
      lines(header("b", 0)),
      "O",
      int(0),
      int(1),
      "o",
      int(2),
      "s",
      short(-3),
      "v",
      int(0),
      "b",
      "0",
      real(2.5),
      real(4),
    ];
    const bytes = Buffer.concat(parts.map((part) => Buffer.from(part)));
    expect((await solve(await importModel(bytes, "nl"))).objective).toBe(-7.5);
    expect(await faultOf(bytes.subarray(0, -3), "nl")).toMatchObject({
      message: expect.stringMatching(/cut off.*byte/),
    });
  });
});

describe.each(["lp", "mps", "nl"] as const)("what is written as %s", (format) => {
  function randomModel(seed) {
    const random = seededRandom(seed);
    const whole = (least, most) => randomInteger(random, least, most);
    const pick = (items) => items[whole(0, items.length - 1)];
    const m = new Model();
    const xs = ["a", "e1", "inf", "end", "b c"].map((name) =>
      m.var(name, {
        lower: pick([0, -2.5, -Infinity]),
        upper: pick([0, -1, 7, 7, 7, Infinity]),
        integer: whole(0, 2) === 0,
      }),
    );
    const body = () => sum(xs, (x) => x.times(whole(-9, 9) / pick([1, 3, 10])));
    for (const name of ["r", "s", "t"]) {
      const side = whole(-9, 9) / 7;
      m.subjectTo(
        name,
        pick([() => body().le(side), () => body().ge(side), () => body().between(side - 8, side + 0.1)])(),
      );
    }
    m[pick(["minimize", "maximize"])](body().plus(whole(0, 1) * 3));
    return m;
  }

  test.each(Array.from({ length: 15 }, (_, seed) => seed))("reads back as the same model, seed %i", async (seed) => {
    const original = randomModel(seed);
    const text = await exportModel(original, format);
    const copy = await importModel(text, format);
    const numbersIn = (file) =>
      file
        .replace(/^[*\\].*\n|.*longest names.*|#.*/gm, "")
        .match(/(?<![\w.])-?\d[\d.e+-]*/g)
        ?.toSorted();
    expect(numbersIn(await exportModel(copy, format))).toEqual(numbersIn(text));
    const [before, after] = [await solve(original), await solve(copy)];
    expect(after.status).toBe(before.status);
    const sign = format === "mps" && original.objective.sense === "maximize" ? -1 : 1;
    if (before.objective !== null) expectNear(sign * after.objective, before.objective, 1e-6);
  });

  test("is refused wherever it is cut off", async () => {
    const text = (await exportModel(randomModel(1), format)).trimEnd();
    for (let length = 0; length < text.length; length++) await faultOf(text.slice(0, length), format);
  });
});

test("a nonlinear model reads back from .nl with the same values", async () => {
  const text = `var x = 0.3; var y = 1.7; var s = x * y + 1;
    minimize f: sin(s) * cos(s) + tan(x) + exp(x) / log(y) + sqrt(y) ^ x + atan2(x, y) + abs(x - y) + asin(x) + tanh(y) + acosh(y);`;
  const free = text.replace("x = 0.3", "x in [0.3, 0.3]").replace("y = 1.7", "y in [1.7, 1.7]");
  const copy = await importModel(await exportModel(parse(free), "nl"), "nl");
  expectNear((await solve(copy)).objective, (await solve(parse(text))).objective, 1e-12);
});

test("names are kept whole, also where a row has a variable's", async () => {
  const m = await importModel(lines("Maximize| x[1,a]|Subject To| x[1,a]: x[1,a] <= 4|End"), "lp");
  const result = solution(await solve(m));
  expect(result).toMatchObject({ values: { "x[1,a]": 4 }, constraints: { "x[1,a]": { dual: 1 } } });
  expect([m.variable("x[1,a]").name, m.constraint("x[1,a]").ub]).toEqual(["x[1,a]", 4]);
  expect((await solve(parse(await exportModel(m, "sppa-model")))).objective).toBe(4);
});

describe("on the command line", () => {
  const bench = workbench();
  const model = "var x{1..2} integer >= 0; maximize f: x[1] + 3 * x[2]; s.t. c: x[1] + 2 * x[2] <= 5;";

  test("an .nl file gets its names from beside it", async () => {
    const folder = bench.folder({ "m.mod": model });
    await bench.sppa(folder, "export", "m.mod", "-o", "m.nl");
    expect(await bench.json(folder, "solve", "m.nl")).toMatchObject({
      values: { "x[1]": 1, "x[2]": 2 },
      constraints: { c: { slack: 0 } },
    });
  });

  test("a file may be gzipped, and a text in the language may have any ending", async () => {
    const packed = gzipSync(await exportModel(parse(model), "lp"));
    const folder = bench.folder({ "m.LP.gz": packed, "cut.lp.gz": packed.subarray(0, -9), "text.lp": model });
    for (const file of ["m.LP.gz", "text.lp"])
      expect(await bench.json(folder, "solve", file)).toMatchObject({ objective: 7 });
    expect(await bench.json(folder, "check", "cut.lp.gz")).toMatchObject({
      errors: [{ message: expect.stringMatching(/cut off/) }],
    });
  });
});
