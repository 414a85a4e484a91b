import { Model, randomInteger, seededRandom, sum } from "@sppa/core";
import { expect, it } from "vitest";
import { choiceAnnealing } from "../heuristics/polynomial/choice-annealing.js";
import { choicesOf } from "../heuristics/polynomial/choices.js";
import { Search } from "../heuristics/search.js";
import { reformulateAsWritten } from "../reformulate/reformulate.js";
import { solve } from "../solve.js";
import { bestOnGrid, pick } from "../testing/random-models.js";
import { runOf } from "../testing/runs.js";
import { eliminateChoices } from "./elimination.js";

function randomChoices(seed) {
  const random = seededRandom(seed);
  const model = new Model();
  const binaries = Array.from({ length: 9 }, (_, k) => model.var(`b${k}`, { binary: true }));
  for (const first of [0, 3]) {
    const taken = sum(binaries.slice(first, first + 3));
    if (random() < 0.7)
      model.subjectTo(`one${first}`, pick(random, [taken.eq(1), taken.le(1), taken.times(-2).ge(-2)]));
  }
  const monomial = () =>
    Array.from({ length: randomInteger(random, 1, 4) }, () => pick(random, binaries))
      .map((binary) => pick(random, [binary, binary, binary.times(2).minus(1), binary.times(-1).plus(1)]))
      .reduce((product, factor) => product.times(factor))
      .times(randomInteger(random, -90, 90) / 10);
  model.minimize(sum(Array.from({ length: 25 }, monomial)));
  return model;
}

async function searchOf(model) {
  const search = new Search(await runOf(model), reformulateAsWritten(model));
  return { search, choices: choicesOf(search.problem, search.free), ledger: search.run.ledger };
}

it("finds and proves what enumeration finds", async () => {
  for (let seed = 1; seed <= 60; seed++) {
    const model = randomChoices(seed);
    const { search, choices, ledger } = await searchOf(model);
    eliminateChoices(search, choices);
    const truth = bestOnGrid(model, 1);
    expect(ledger.objective, `seed ${seed}`).toBeCloseTo(truth, 9);
    expect(ledger.bound, `seed ${seed}`).toBeCloseTo(truth, 9);
  }
});

it("anneals the same choices to what enumeration finds", async () => {
  for (let seed = 1; seed <= 30; seed++) {
    const model = randomChoices(seed);
    const { search, choices, ledger } = await searchOf(model);
    const steps = choiceAnnealing(search, choices);
    for (let turn = 0; turn < 12; turn++) await steps.next();
    expect(ledger.objective, `seed ${seed}`).toBeCloseTo(bestOnGrid(model, 1), 9);
  }
});

it("leaves alone a problem with a row that is no choice", async () => {
  const model = randomChoices(1);
  model.subjectTo("two", sum(model.variables().slice(6)).eq(2));
  expect((await searchOf(model)).choices).toBeUndefined();
});

it("proves the largest cut of a long strip of triangles", async () => {
  const model = new Model();
  const side = Array.from({ length: 802 }, (_, k) => model.var(`side${k}`, { binary: true }));
  const isCut = (a, b) => a.plus(b).minus(a.times(b).times(2));
  model.maximize(sum(side.flatMap((node, k) => side.slice(k + 1, k + 3).map((next) => isCut(node, next)))));
  // Each of the 800 triangles leaves an edge uncut, and an edge serves at most two: 1601 − 400.
  expect(await solve(model)).toMatchObject({ status: "optimal", objective: 1201 });
});
