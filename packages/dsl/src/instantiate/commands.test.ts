import { describe, expect, test } from "vitest";
import { type ParseOptions, parse } from "../load.js";
import { diagnosticsOf } from "../testing/helpers.js";

const outputOf = (text: string, options?: ParseOptions) => parse(text, options).view.output;

test("a subscript finds its entry whichever set its index goes through", () => {
  const text = `set A := {'a', 'b', 'c'}; set B := {'c', 'b'}; param p{A, 1..2};
    param q{i in B, k in 2..1 by -1} := p[i, k];
    printf{i in B, k in 2..1 by -1} "%d ", p[i, k]; printf{k in 1..2, i in A: i in B} "%d ", q[i, k];
    data; param p := a 1 11 a 2 12 b 1 21 b 2 22 c 1 31 c 2 32;`;
  expect(outputOf(text)).toBe("32 31 22 21 21 31 22 32 ");
});

function memoryHost(files: Record<string, string> = {}) {
  const readFile = (path: string) => new TextEncoder().encode(files[path]);
  const writeFile = (path: string, text: string, append: boolean) => {
    files[path] = (append ? (files[path] ?? "") : "") + text;
  };
  return { files, host: { readFile, writeFile } };
}

describe("let and fix", () => {
  test("the model is built from the data as the last of them leaves it", () => {
    const model = parse(`param n; set S default 1..n; param top{S} default 1; param twice := 2 * n;
      var x{i in S} <= top[i] + twice; check twice = 6;
      data; param n := 2;
      printf "%d %d;", twice, card(S); let n := n + 1; printf "%d %d", twice, card(S); let top[3] := 10;`);
    expect(model.view.output).toBe("4 2;6 3");
    expect(model.variables().map(({ upper }) => upper)).toEqual([7, 7, 16]);
  });

  test("an indexed let computes before it stores, and a for goes in turn", () => {
    const text = `param p{i in 1..3} default i; set S default {};
      let {i in 1..3} p[i] := p[4 - i]; printf{i in 1..3} "%d", p[i];
      for {i in 2..3} { let p[i] := p[i] + p[i - 1]; let S := S union {p[i]}; } printf{s in S} " %d", s;`;
    expect(outputOf(text)).toBe("321 5 6");
  });

  test("a random value that does not depend on the change stays", () => {
    expect(outputOf(`param a := Uniform01(); param b; let b := a; let b := b + 0; printf "%s", (a = b);`)).toBe("T");
  });

  test("they set start values, and read them", () => {
    const model = parse(`var x{1..3} := 5; var y; var z{1..2} := 4; function next_to(k) := x[k] + 1;
      data; var x := 2 7; let x[1] := next_to(2); fix x[3]; fix y := 1; let y := x[1] + x[3]; fix z;`);
    const { start, fixed } = model.view.columns;
    expect([0, 1, 2].map((column) => start.get(column))).toEqual([8, 7, 5]);
    expect(Object.fromEntries(fixed)).toEqual({ 2: 5, 3: 13, 4: 4, 5: 4 });
  });

  test("the caller's data outranks a let", () => {
    expect(outputOf(`param n; let n := 3; printf "%d", n;`, { data: { n: 9 } })).toBe("9");
  });
});

test("ordered sets have neighbours", () => {
  const text = `set W ordered; set R circular := W;
    printf "%s %s %s %d|", first(W), last(W), member(2, W), ord('c', W);
    printf{w in W: ord(w) > 1} "%s<%s ", prev(w), w;
    printf{r in R} "%s", next(r); printf{w in W} "%s", prevw(w, W, 5); printf "%s", next('a', W, 2);
    data; set W := a b c;`;
  expect(outputOf(text)).toBe("a c b 3|a<b b<c bcabcac");
});

test("an indexing may end in a list of members", () => {
  expect(outputOf(`set A := 1..2; printf{(a, b) in {A, 'x', 'y'}} "%d%s ", a, b; printf{5, 7} "*";`)).toBe(
    "1x 1y 2x 2y **",
  );
});

test("tallies count on data", () => {
  const text = `printf "%d %d %s%s%s%s%s", count{i in 1..9} (i mod 3 = 0), count(1 < 2, {i in 1..2} i > 1),
    exactly 2 {i in 1..5} (i > 3), atmost(1, 1 < 2, 2 < 3), atleast 0 {i in {}} (i > 3),
    alldiff{i in 1..4} i mod 3, alldiff('7', 7);`;
  expect(outputOf(text)).toBe("3 2 TFTFT");
});

test("an option's value may quote an earlier one", () => {
  expect(parse("option mine 12; option time_limit $mine;").options.timeLimit).toBe(12);
});

describe("after solve", () => {
  const run = (model: ReturnType<typeof parse>, ...values: number[]) =>
    model.view.afterSolve?.({ values: Float64Array.from(values) }).output;

  test("nothing is kept from one solution for the next", () => {
    const model = parse(`var x{1..2}; var d = x[1] * x[2]; function busy() := count{i in 1..2} (x[i] > 0) + x[1];
      minimize f: x[1] + 1; minimize g{k in 1..2}: k * d;
      solve; param unit; set ON := {i in 1..2: x[i] > 0}; param total := unit * sum{i in ON} x[i];
      printf "%d %d %d %d %d", card(ON), total, busy(), f, g[2]; data; param unit := 10;`);
    expect([run(model, 1, 2), run(model, 0, 5)]).toEqual(["2 30 3 2 4", "1 50 1 1 0"]);
    expect(model.view.needsDuals).toBe(false);
  });

  test("an error is told with its place, each time, after what was printed", () => {
    const model = parse(`param p; var x; solve; printf "x=%d", x;\ncheck x > 0;\nprintf "%d", p; printf "unreached";`);
    expect(run(model, 0)).toMatch(/^x=0\nError after solve: 2:7: check fails/);
    for (let round = 0; round < 2; round++)
      expect(run(model, 1)).toMatch(/^x=1\nError after solve: 3:14: p has no value/);
  });

  test.each([
    ["", /^this solution has no dual value for this, so c.dual is given as 0/],
    ["integer", /^a model with integer variables has no dual value/],
  ])("a dual or a status that the solver lacks is 0, with one warning for each place %s", (type, message) => {
    const model = parse(`var x ${type}; s.t. c: x^2 <= 1; solve; printf "%g %g ", c, c.ub;
      printf{1..3} "%g", c.dual;
      printf "%g", x.status;`);
    expect(model.view.needsDuals).toBe(true);
    expect(model.view.needsBasis).toBe(true);
    for (let round = 0; round < 2; round++) {
      expect(model.view.afterSolve?.({ values: Float64Array.of(1) })).toMatchObject({
        output: "1 1 0000",
        warnings: [
          { line: 2, message: expect.stringMatching(message) },
          { line: 3, message: expect.stringMatching(/no basis/) },
        ],
        errors: [],
      });
    }
    expect(model.warnings).toEqual([]);
  });

  test("intervals have their parts", () => {
    const model = parse(
      `interval t in 0..9, length 2; solve; printf "%d %s\\n", t.end, no_overlap(t); display t.start;`,
    );
    expect(run(model, 3, 5, 2, 1)).toBe("5 T\nDisplay statement at line 1\nt.start = 3\n");
  });
});

describe("files", () => {
  test("> starts a file again and >> adds to it", () => {
    const { files, host } = memoryHost({ a: "old", b: "old" });
    const text = `printf{i in 1..2} "%d", i > "a"; for {i in 1..2} { printf "%d", i >> "b"; printf "%d", i > "c"; }
      printf "shown" > "/dev/stdout";`;
    expect(outputOf(text, { host })).toBe("shown");
    expect(files).toEqual({ a: "12", b: "old12", c: "2" });
  });

  test("a table gives data to what is declared above it", () => {
    const { host } = memoryHost({ "t.csv": "town,cost,note\nAyr,3,x\nBath,4,y\n" });
    const model = parse(
      `param file symbolic; set T; param cost{T}; param room{T}; param rank{T}; var x{t in T} <= cost[t] * room[t] + rank[t];
      table t IN "CSV" file: T <- [town], cost, rank ~ RECNO; data; param file := t.csv; param room := Ayr 10 Bath 20;`,
      { host },
    );
    expect(model.variables().map(({ upper }) => upper)).toEqual([31, 82]);
  });

  test("text stays text for a spreadsheet, and reads back the same", () => {
    const texts = ["=1+1", "-5", "+x", "@a", " =b", "\t1", "'=c", "'d", "7", 'say "a,b";', " é ", "", 7, -5];
    const { files, host } = memoryHost();
    const text = `set S; set BACK; table o{s in S} OUT "CSV" "s.csv": s, 1 ~ one; table i IN "CSV" "s.csv": BACK <- [s];
      check card(S symdiff BACK) = 0; printf "%d", card(BACK);`;
    expect(outputOf(text, { host, data: { S: texts } })).toBe(`${texts.length}`);
    expect(files["s.csv"]).not.toMatch(/^"(\s*[=+\-@]|\t)/m);
  });

  test("a bad cell is named by file and line", () => {
    const { host } = memoryHost({ "t.csv": "k,p\n1,2\n2,many\n" });
    const [fault] = diagnosticsOf(`param p{1..2}; table t IN "CSV" "t.csv": [k], p;`, { host });
    expect(fault).toMatchObject({ file: "t.csv", line: 3, message: expect.stringMatching(/p\[2\] must be a number/) });
  });
});

test("unused sets, parameters and functions are listed", () => {
  const { view, warnings } = parse(`set A; set B := 1..2; param p{i in B} := if i > 1 then p[i - 1]; param q := 1;
    function f(a) := a; function g(a) := a; var x; solve; printf "%d", g(q);`);
  expect(view.lints.map(({ message }) => message.split(" ")[0])).toEqual(["A", "p", "f"]);
  expect(warnings).toEqual([]);
});

// § marks where the error must point.
test.each<[string, RegExp]>([
  ["var x; display §x;", /x is a variable, but this place needs/],
  ["var x; s.t. c: §x.val <= 1;", /only after `solve`/],
  ["var x; s.t. c: x <= 1; solve; display c.§slack;", /`.slack` makes this a script/],
  ["param p := 1; let §p := 2;", /computed by its declaration/],
  ["param p{1..2}; let §p[3] := 2;", /p\[3\] does not exist/],
  ["param p >= 0; let §p := -2;", /must be >= 0/],
  ["param p; fix §p := 2;", /only a variable can be fixed/],
  ["param p; solve; §let p := 2;", /`let` after `solve` makes this a script/],
  ["var x; solve; data; §fix x := 2;", /`fix` after `solve` makes this a script/],
  ["for {i in 1..2} { §solve; }", /`solve` inside `for` makes this a script/],
  ["for {i in 1..2} { §if i > 1 then break; }", /`if` makes this a script/],
  ["for {i in 1..2} check{j in 1..2} §i + j < 4;", /check\[2,2\] fails/],
  ["§data diet.dat;", /`data` with a file name makes this a script/],
  ["display §_nvars;", /`_nvars` makes this a script/],
  ["set S ordered := 1..2; display{s in S} §next(s);", /no member 1 place after 2/],
  ['set S; table t IN §"ODBC" "dsn" "t": S <- [a];', /driver ODBC is not supported/],
  ['set S; table t IN "CSV" §"t.csv": S <- [a];', /no host that reads/],
  ['set S; solve; table t IN "CSV" "t.csv": §S <- [a];', /cannot change the model/],
  ['printf "a" > §"out.txt";', /no host that writes/],
  ["interval t in 0..5; minimize f: §t;", /needs .start, .end/],
  ["interval §t in 0..5, length 1.5;", /whole numbers/],
  ["var x; s.t. c: no_overlap(§x);", /x is a variable/],
  ["interval t in 0..5; s.t. c: cumulative(2, §t);", /an interval and its height/],
  ["var x; minimize f: x §− 1;", /typographic minus/],
  ["printf §“a”;", /typographic quote/],
])("%s", (marked, message) => {
  expect(diagnosticsOf(marked.replace("§", ""))[0]).toMatchObject({
    message: expect.stringMatching(message),
    column: marked.indexOf("§") + 1,
  });
});
