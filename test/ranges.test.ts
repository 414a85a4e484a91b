import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { BACKEND_NAMES, randomInteger, seededRandom } from "@sppa/core";
import { parse, solve } from "sppa";
import { describe, expect, onTestFinished, test } from "vitest";
import { without } from "./testing/programs.js";

const SEEDS = Array.from({ length: 10 }, (_, k) => k + 1);
const [COLUMNS, ROWS] = [6, 5];

/** Feasible and bounded. With `steps` of 1000 its basis is unique, and with few it has ties and corners. */
function randomLp(seed, steps = 1000, integers = 0) {
  const random = seededRandom(seed);
  const draw = (low, high) => low + ((high - low) * randomInteger(random, 0, steps)) / steps;
  const inside = Array.from({ length: COLUMNS }, () => 2);
  const rows = Array.from({ length: ROWS }, (_, row) => {
    const entries = inside.map(() => draw(-2, 4));
    const relation = ["<=", ">=", "<=", "=", "<="][row];
    const room = { "<=": draw(0, 6), ">=": -draw(0, 6), "=": 0 }[relation];
    return { entries, relation, side: entries.reduce((total, entry) => total + 2 * entry, room) };
  });
  return { sense: seed % 2 ? "minimize" : "maximize", costs: inside.map(() => draw(-6, 6)), rows, integers };
}

function textOf({ sense, costs, rows, integers }) {
  const sum = (numbers) => numbers.map((number, at) => `(${number}) * x${at}`).join(" + ");
  return [
    ...costs.map((_, at) => `var x${at} ${at < integers ? "integer" : ""} >= 0, <= 9;`),
    `${sense} f: ${sum(costs)};`,
    ...rows.map(({ entries, relation, side }, at) => `s.t. c${at}: ${sum(entries)} ${relation} ${side};`),
    "end;\n",
  ].join("\n");
}

const withCost = (lp, at, cost) => ({ ...lp, costs: lp.costs.with(at, cost) });
const withSide = (lp, at, side) => ({ ...lp, rows: lp.rows.with(at, { ...lp.rows[at], side }) });
const optimumOf = async (lp, fixed = "") =>
  (await solve(parse(textOf(lp).replace("end;", fixed)), { explainTime: 0 })).objective;

/** For each end of each range: whether the prediction holds a little inside it, and a little outside. */
async function* trials(lp, { ranges, values, constraints, objective }) {
  const fixed = Array.from({ length: lp.integers }, (_, at) => `s.t. fix${at}: x${at} = ${values[`x${at}`]};`).join("");
  async function* around(now, { low, high }, changed, rate) {
    const holdsAt = async (value) =>
      Math.abs(((await optimumOf(changed(value), fixed)) ?? Infinity) - objective - rate * (value - now)) < 1e-7;
    for (const [end, way] of [
      [low, -1],
      [high, 1],
    ]) {
      const isOpen = !Number.isFinite(end);
      const inside = await holdsAt(isOpen ? now + 100 * way : now + 0.999 * (end - now));
      yield { inside, outside: !isOpen && (await holdsAt(end + 0.01 * way)) };
    }
  }
  for (const [at, cost] of lp.costs.entries())
    if (at >= lp.integers)
      yield* around(cost, ranges.costs[`x${at}`], (value) => withCost(lp, at, value), values[`x${at}`]);
  for (const [at, { side }] of lp.rows.entries())
    yield* around(side, ranges.rightSides[`c${at}`], (value) => withSide(lp, at, value), constraints[`c${at}`].dual);
}

describe.each(SEEDS)("the ranges of LP %i", (seed) => {
  const backend = BACKEND_NAMES[seed % BACKEND_NAMES.length];

  test(`hold inside and fail outside, on ${backend}`, async () => {
    const lp = randomLp(seed);
    for await (const trial of trials(lp, await solve(parse(textOf(lp)), { ranges: true, backend })))
      expect(trial).toEqual({ inside: true, outside: false });
  });

  test("hold inside where it has ties and corners, and where integers are fixed", async () => {
    const lp = randomLp(seed, 3, seed % 2 ? 2 : 0);
    const result = await solve(parse(textOf(lp)), { ranges: true, backend });
    expect(result.ranges.integersFixed).toBe(lp.integers > 0);
    for await (const { inside } of trials(lp, result)) expect(inside).toBe(true);
  });

  const missing = without("glpsol", "--version");
  test.skipIf(missing)(`agree with glpsol's on each backend${missing ? ` (${missing})` : ""}`, async () => {
    const folder = mkdtempSync(join(tmpdir(), "sppa-ranges-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const text = textOf(randomLp(seed));
    writeFileSync(join(folder, "m"), text);
    execFileSync("glpsol", ["-m", "m", "--nopresol", "--ranges", "out"], { cwd: folder });
    // An entry has two lines. Each holds, in fixed columns, one end of the activity's range and one of the cost's.
    const entries = [...readFileSync(join(folder, "out"), "utf8").matchAll(/^ +\d+ ([xc]\d) +(\w\w) .*\n.*/gm)];
    const rangeIn = (lines, from) =>
      lines.split("\n").map((line) =>
        Number(
          line
            .slice(from, from + 14)
            .replace("Inf", "Infinity")
            .replace(/ \.$/, "0"),
        ),
      );
    expect(entries).toHaveLength(COLUMNS + ROWS);
    for (const each of BACKEND_NAMES) {
      const { ranges } = await solve(parse(text), { ranges: true, backend: each });
      for (const [lines, name, status] of entries) {
        // For a slack row, glpsol tells of another thing.
        if (name[0] === "c" && status === "BS") continue;
        const { low, high } = ranges.costs[name] ?? ranges.rightSides[name];
        const theirs = rangeIn(lines, name[0] === "x" ? 79 : 65).map((end) =>
          Number.isFinite(end) ? expect.closeTo(end, 3) : end,
        );
        expect([low, high], `${name} on ${each}`).toEqual(theirs);
      }
    }
  });
});

test("a range is in the terms of the constraint as it is written", async () => {
  const text = "var x >= 0; var y <= 4; maximize f: 3 * x; s.t. a: x <= y; s.t. b: 1 <= x + 2 <= 9;";
  expect((await solve(parse(text), { ranges: true })).ranges.rightSides).toMatchObject({
    a: { rightSide: 0, low: -4, high: 3 },
    b: { high: Infinity },
  });
});

test("a model that is not linear is told so", async () => {
  const { ranges, warnings } = await solve(parse("var x >= 1, <= 2; minimize f: x^2;"), { ranges: true });
  expect([ranges, warnings]).toEqual([
    undefined,
    [{ message: "there are no ranges, since f is not linear as it is written" }],
  ]);
});
