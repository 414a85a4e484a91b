import { Model } from "@sppa/core";
import { expect, it } from "vitest";
import { Search } from "../heuristics/search.js";
import { reformulateAsWritten } from "../reformulate/reformulate.js";
import { runOf } from "../testing/runs.js";
import { interleave } from "./scheduler.js";

const STEP = 1e7;

async function setUp() {
  const model = new Model();
  model.minimize(model.var("x", { lower: 0, upper: 1000 }));
  const search = new Search(await runOf(model), reformulateAsWritten(model));
  const turns = [];
  const method = (name, share, { act = () => {}, steps = Infinity, ...rest } = {}) => ({
    name,
    share: () => share,
    steps: (async function* () {
      for (let step = 0; step < steps; step++) {
        turns.push(name);
        search.charge(STEP);
        act(step);
        yield;
      }
    })(),
    ...rest,
  });
  const count = (name) => turns.filter((turn) => turn === name).length;
  return { search, turns, method, count };
}

it("gives effort in proportion to the shares, after each delay", async () => {
  const { search, turns, method, count } = await setUp();
  const methods = [method("a", 3), method("b", 1), method("late", 1, { delay: 1000 * STEP })];
  await interleave(search, methods, () => turns.length === 400);
  expect(Math.abs(count("a") - 300)).toBeLessThanOrEqual(1);
  expect(count("late")).toBe(0);
});

it("favours a method that finds better points", async () => {
  const { search, turns, method, count } = await setUp();
  const act = (step) => search.offer(Float64Array.of(1000 - step));
  await interleave(search, [method("idle", 1), method("finder", 1, { act })], () => turns.length === 200);
  expect(count("finder")).toBeGreaterThan(2.5 * count("idle"));
});

it("ends when no method has a step left, and at a proof", async () => {
  const { search, turns, method } = await setUp();
  await interleave(search, [method("a", 1, { steps: 2 }), method("b", 1, { steps: 3 })], () => false);
  expect(turns).toHaveLength(5);
  search.offer(Float64Array.of(0));
  const act = (step) => step === 3 && search.run.ledger.raiseBound({ name: "c", evidence: "certified" }, 0);
  await interleave(search, [method("c", 1, { act })], () => false);
  expect(turns).toHaveLength(9);
});
