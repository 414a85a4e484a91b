import { checkedObjective, seededRandom } from "@sppa/core";
import { parse } from "@sppa/dsl";
import { expect, it } from "vitest";
import { objectivePartsOf } from "../../problem/objective-parts.js";
import { Pacer } from "../../problem/pacer.js";
import { arrangementOf } from "./arrangement.js";
import { largestTable } from "./table.js";

const FLOW_SHOP = `
  param time{j in 1..6, m in 1..3} := 0.5 + (j * j + 3 * m * j) mod 7;
  var at{1..5} integer, >= 1, <= 6;
  var done{0..5, 0..3} >= 0, <= 40;
  minimize flow: sum{k in 1..5} done[k,3] - sqrt(at[1]);
  s.t. once: alldiff{k in 1..5} at[k];
  s.t. job{k in 1..5, m in 1..3}: done[k,m] >= done[k,m-1] + time[at[k],m];
  s.t. line{k in 1..5, m in 1..3}: done[k,m] >= done[k-1,m] + time[at[k],m];
  s.t. edge{k in 0..5, m in 0..3: k * m = 0}: done[k,m] = 0;
  s.t. rule: at[2] < at[3] or at[4] = 1;`;

const ROSTER = `
  var work{1..5, 1..6, 1..2} binary;
  var load{n in 1..5} = sum{d in 1..6, s in 1..2} work[n,d,s];
  minimize grief: 3 * (max{n in 1..5} load[n]) + sum{n in 1..5} abs(load[n] - n);
  s.t. once{n in 1..5, d in 1..6}: work[n,d,1] + work[n,d,2] <= 1;
  s.t. rest{n in 1..5, d in 1..5}: work[n,d,2] ==> not (work[n,d+1,1] or work[n,d+1,2]);
  s.t. free{n in 1..5}: exists{d in 5..6} work[n,d,1] + work[n,d,2] = 0;`;

it.each([
  ["permutation", FLOW_SHOP],
  ["table", ROSTER],
])("after any moves on a %s, kept or undone, the cells say what the check as written does", (kind, text) => {
  const model = parse(text);
  const pacer = new Pacer();
  const table = kind === "table" ? largestTable(model.view.columns) : undefined;
  const { sheet, moves, cellOf, cost, miss } = arrangementOf(model, objectivePartsOf(model, pacer), pacer, table);
  const random = seededRandom(1);
  const seen = { kept: 0, missed: 0 };
  for (let step = 0; step < 1500; step++) {
    moves[step % moves.length](sheet, random);
    const isWhole = sheet.recompute(random() < 0.3);
    if (!isWhole) sheet.undo();
    const objective = checkedObjective(
      model,
      cellOf.map((cell) => sheet.values[cell]),
    );
    expect(sheet.values[miss] === 0, `step ${step}`).toBe(objective !== undefined);
    if (objective !== undefined) expect(sheet.values[cost]).toBeCloseTo(objective, 8);
    seen[objective === undefined ? "missed" : "kept"]++;
    if (objective === undefined && seen.kept > 0) sheet.undo();
    else sheet.keep();
  }
  expect(Math.min(seen.kept, seen.missed)).toBeGreaterThan(50);
});
