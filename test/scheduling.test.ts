// What planners write, in the language. The search itself is tested beside its source.
import { join } from "node:path";
import { cumulative, exportModel, Model, noOverlap, parse, solve } from "sppa";
import { describe, expect, test } from "vitest";
import { ROOT, runNode, workbench } from "./testing/workbench.js";

const bench = workbench();

describe("changeovers", () => {
  const booth = (
    call,
    table = "param clean{a in KINDS, b in KINDS} := if a = 'dark' and b = 'light' then 9 else 1;",
  ) => `
    set KINDS := {'dark', 'light'};
    param kind{j in 1..3} symbolic := if j = 1 then 'dark' else 'light';
    ${table}
    interval t{1..3} in 0..50, length 2;
    minimize flow: 10 * t[1].end + t[2].end + t[3].end;
    s.t. booth: no_overlap(${call});`;
  const PAIRS = "{j in 1..3} (t[j], kind[j])";

  test("hold in the model and in its flat file", async () => {
    const model = parse(booth(`${PAIRS}, clean`));
    // Dark first, and then the long cleaning: 10 · 2 + 13 + 16.
    expect((await solve(model)).objective).toBe(49);
    expect((await solve(parse(await exportModel(model, "sppa-model")))).objective).toBe(49);
  });

  test("need no entry for a kind that cannot follow itself", async () => {
    const table = "param clean{a in KINDS, b in KINDS: a = 'light' or b = 'light'} := 0;";
    expect((await solve(parse(booth(`${PAIRS}, clean`, table)))).objective).toBe(30);
  });

  test.each([
    [PAIRS, undefined, "takes last the changeover times"],
    [`${PAIRS}, kind`, undefined, "a numeric parameter of two subscripts"],
    [`${PAIRS}, clean['dark', 'dark']`, undefined, "the bare name"],
    ["{j in 1..3} t[j], clean", undefined, "expected an interval and its kind"],
    ["{j in 1..3} (t[j], j), clean", undefined, "clean[1,2] does not exist"],
    [`${PAIRS}, clean`, "param clean{KINDS, KINDS};", "clean[dark,light]"],
    [`${PAIRS}, clean`, "param clean{KINDS, KINDS} := -1;", "from 'dark' to 'light' must be 0 or more, but it is -1"],
    [`${PAIRS}, clean`, "param clean{KINDS, KINDS} := 0.5;", "times are whole numbers"],
  ])("refuse no_overlap(%s) with %s", (call, table, message) => {
    expect(() => parse(booth(call, table))).toThrow(message);
  });

  test("leave the other forms of noOverlap as they are", () => {
    const tasks = [...new Model().intervals("t", [["a", "b"]])];
    const pairs = tasks.map((task, k) => [task, k]);
    expect(`${noOverlap(pairs, ([task]) => task)}`).toBe("no_overlap(t[a], t[b])");
    expect(`${noOverlap(pairs, { changeover: () => 1 })}`).toBe("no_overlap((t[a], 0), (t[b], 1), changeover)");
    expect(() => noOverlap(tasks, { changeover: () => 1 })).toThrow("expected an interval and its kind");
  });
});

describe("let and fix on an interval", () => {
  const TWO = `interval t{1..2} in 0..20, length 2..3; interval spare in 0..20, length 4, optional;
    s.t. one: no_overlap({i in 1..2} t[i], spare);`;

  test.each([
    ["fix t[1].start := 1;", 5],
    ["fix {i in 1..2} t[i].length := 3;", 6],
    ["let t[2].end := 9; fix t[2].end;", 9],
    ["fix spare.present := 1; fix spare.start := 1;", 9],
  ])("%s", async (statements, objective) => {
    const result = await solve(parse(`${TWO} minimize last: max{i in 1..2} t[i].end; ${statements}`));
    expect(result).toMatchObject({ status: "optimal", objective });
  });

  test("let gives the first schedule", async () => {
    const { values } = await solve(parse(`${TWO} let {i in 1..2} t[i].start := 20 - 5 * i;`));
    expect(values).toMatchObject({ "t[1].start": 15, "t[2].start": 10 });
  });

  test.each([
    ["fix t[1] := 1;", "needs .start, .end, .length or .present"],
    ["fix t[3].start := 1;", "t[3] does not exist"],
    ["let t.start := 1;", "takes 1 subscript"],
  ])("%s is refused", (statement, message) => {
    expect(() => parse(`${TWO} ${statement}`)).toThrow(message);
  });
});

test("decimal heights fill a capacity all through a long schedule, and no more than fill it", () => {
  const model = new Model();
  const tasks = [...model.intervals("t", [Array(20_000).keys()])];
  const starts = tasks.flatMap(({ start, end, present }, k) => [
    [start, k],
    [end, k + 2],
    [present, 1],
  ]);
  const holds = (capacity) =>
    cumulative(
      capacity,
      tasks.map((task, k) => [task, k % 2 ? 0.1 : 0.2]),
    ).evaluate(new Map(starts));
  expect([holds(0.3), holds(0.299999999)]).toEqual([true, false]);
});

test("a roster of 16 people gets even loads", async () => {
  // 28 days of 8 shifts are 14 for each, and nobody can have fewer than the average as the most.
  const model = parse(`
    set N := 1..16; set D := 1..28; set S := 1..2;
    var work{N, D, S} binary;
    var on{n in N, d in D} = sum{s in S} work[n,d,s];
    minimize most: max{n in N} sum{d in D} on[n,d];
    s.t. cover{d in D, s in S}: sum{n in N} work[n,d,s] = 4;
    s.t. once{n in N, d in D}: on[n,d] <= 1;
    s.t. rest{n in N, d in 1..27}: work[n,d,2] ==> not work[n,d+1,1];
    s.t. weekend{n in N}: exists{d in 6..28 by 7} on[n,d] + on[n,d+1] = 0;`);
  const enough = new AbortController();
  // This backend finds nothing, so that every point is sppa's own.
  const idle = { name: "idle", capabilities: {}, solve: async () => ({ status: "unknown", message: "idle" }) };
  const onProgress = ({ objective }) => objective === 14 && enough.abort();
  expect((await solve(model, { backend: idle, timeLimit: 60, signal: enough.signal, onProgress })).objective).toBe(14);
});

test("the benchmark proves small shops", async () => {
  const args = ["scheduling", "--sizes", "3x3", "--only", "shop|flexible", "--build", bench.built(".")];
  const { code, stdout } = await runNode([join(ROOT, "bench/run.mjs"), ...args], ROOT).exit;
  expect([code, stdout.match(/optimal/g)?.length]).toEqual([0, 2]);
});
