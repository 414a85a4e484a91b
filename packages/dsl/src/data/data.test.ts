import { describe, expect, test } from "vitest";
import { loadModel, model, parse } from "../load.js";
import { diagnosticsOf, valueOfText } from "../testing/helpers.js";

const TABLE = "set I; set J; param p{I, J} default 0;";
const DIGITS = "1000 * p['a',1] + 100 * p['a',2] + 10 * p['b',1] + p['b',2]";

describe("a data section", () => {
  test.each([
    "param p := a 1 1, a 2 2, b 2 4;",
    "param p := [a,*] 1 1 2 2 [b,2] 4;",
    "param p : 1 2 := a 1 2 b . 4;",
    "param p : 1 := a 1 : 2 := a 2 b 4;",
    "param p (tr) : a b := 1 1 . 2 2 4;",
    "param p default 4 := a 1 1 /* ; */ 'a' 2 2d0 # ;\n b 1 0;",
    "param : p := a 1 1 a 2 2 b 2 4;",
  ])("%s", (data) => {
    expect(valueOfText(DIGITS, TABLE, `set I := a b; set J := 1 2; ${data}`)).toBe(1204);
  });

  test.each([
    "set S := (1,2) (1,3) (2,3);",
    "set S := 1 2, 1 3, 2 3;",
    "set S := (1,*) 2 3 (*,3) 2;",
    "set S : 2 3 := 1 + + 2 - +;",
    "set S (tr) : 1 2 := 2 + - 3 + +;",
    "param : S : p := 1 2 0 1 3 0 2 3 .;",
    "param p := 1 2 0 1 3 0 2 3 0;",
  ])("%s", (data) => {
    expect(valueOfText("sum{(i,j) in S} (10 * i + j)", "set S dimen 2; param p{S};", data)).toBe(48);
  });

  test("a set without data follows the first parameter indexed by it alone", () => {
    const declarations = `${TABLE} param w{I};`;
    expect(valueOfText("10 * card(I) + card(J)", declarations, "param p := a 1 5; param w := a 1 b 2;")).toBe(21);
    expect(diagnosticsOf(`${declarations} data; param p := c 1 5; param w := a 1;`)[0].message).toMatch(
      /c is not in I/,
    );
  });

  test("members that look alike stay apart", () => {
    const names = parse("set S; var x{S}; data; set S := 7 '7' __proto__ 'a,b';").variables();
    expect(names.map((variable) => variable.name)).toEqual(["x[7]", "x['7']", "x[__proto__]", "x['a,b']"]);
  });
});

describe("data from the caller", () => {
  test.each([
    [{ a: { 1: 1, 2: 2 }, b: { 2: 4 } }],
    [
      [
        ["a", 1, 1],
        ["a", 2, 2],
        ["b", 2, 4],
      ],
    ],
    [
      [
        { p: 1, i: "a", j: 1 },
        { j: 2, i: "a", p: 2 },
        { i: "b", j: 2, p: 4 },
      ],
    ],
  ])("%j replaces the model's own", (p) => {
    expect(valueOfText(DIGITS, TABLE, "param p := b 1 9;", { data: { p } })).toBe(1204);
  });

  test("an object's key names a member that is a string of digits", () => {
    const data = { ZIP: ["10115", "007"], p: { 10115: 1, "007": 2 } };
    expect(valueOfText("sum{z in ZIP} p[z]", "set ZIP; param p{ZIP};", "", { data })).toBe(3);
  });

  test("a wrong name or value is an error", () => {
    const found = diagnosticsOf("param demand; param n;", { data: { demnd: 1, n: Number.NaN } });
    expect(found.map(({ message }) => message)).toEqual([
      expect.stringMatching(/did you mean demand/),
      expect.stringMatching(/NaN/),
    ]);
  });

  test("withData lays new data over the old, and leaves the first model alone", () => {
    const first = parse("param a; param b; minimize f: 10 * a + b;", { data: { a: 1, b: 2 } });
    expect([first.withData({ b: 5 }), first].map((made) => made.objective?.expr.evaluate())).toEqual([15, 12]);
  });

  test("withData keeps the data as it was given, whatever the caller changes afterwards", () => {
    const data = { d: 1, p: { a: 2 }, q: new Map([["a", 3]]), S: ["a"] };
    const text =
      "param k default 0; param d; set S; param p{S}; param q{S}; minimize f: k + d + sum{s in S} p[s] * q[s];";
    const first = parse(text, { data });
    data.d = 9;
    data.p.a = 9;
    data.q.set("a", 9);
    data.S.push("b");
    const later = { k: 10 };
    const second = first.withData(later);
    later.k = 90;
    expect(second.withData({}).objective?.expr.evaluate()).toBe(17);

    const members = [1, 2];
    const made = model`set S := ${members}; minimize f: card(S);`;
    members.push(3);
    expect(made.withData({}).objective?.expr.evaluate()).toBe(2);
  });

  test("data files and assignments", async () => {
    const text = "set S; param a; param b; minimize f: 100 * card(S) + 10 * a + b; data; param a := 9;";
    const bytes = new TextEncoder().encode("\uFEFFparam a := 1;\r\nparam b := 2;");
    const loaded = await loadModel({ file: "m", text }, [{ file: "d.dat", bytes }], { set: { b: "3", S: "x, y" } });
    expect(loaded.objective?.expr.evaluate()).toBe(213);
  });

  test("a template's interpolations are values", () => {
    const text = "1; var y";
    const made = model`set S := ${["a", text]}; var x{S}; minimize f: ${-3}^2 * x[${text}];`;
    expect(made.variables()).toHaveLength(2);
    expect(made.objective?.expr.evaluate({ "x[1; var y]": 2 })).toBe(18);
    expect(() => model`param p symbolic := '${text}';`).toThrow(/leave out the quotes/);
  });
});
