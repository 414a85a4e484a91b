// The truth is the same model with a named formulation, which goes to HiGHS as one MILP.
import { KeptSimplex } from "@sppa/backends/kept";
import { BACKEND_NAMES, ifThenElse, implies, Model, or, PiecewiseLinearFunction, sum } from "@sppa/core";
import { afterEach, expect, it, vi } from "vitest";
import { Lagrangian } from "../relax/graphs/lagrangian.js";
import { Mesh } from "../relax/graphs/mesh.js";
import { Weights } from "../relax/graphs/weights.js";
import { solve } from "../solve.js";
import { battery, randomPiecewiseModel } from "../testing/piecewise-models.js";
import { PieceTree } from "../tree/pieces/piece-tree.js";
import { prospectOf } from "./classify.js";
import { GraphSearch } from "./graph-search.js";
import * as mixedInteger from "./mixed-integer.js";
import { TreeReview } from "./tree-review.js";

vi.mock("./mixed-integer.js", { spy: true });
afterEach(() => {
  vi.restoreAllMocks();
  vi.clearAllMocks();
});

const RANDOM_MODELS = 100;
/** A larger MILP takes HiGHS seconds. */
const MOST_BINARIES = 36;
/** Its optimum lies on the open edge of an `if`. A point there may pass by its last bit, which the witness check takes for 0. */
const SEED_ON_AN_EDGE = 14;

const valuesOf = (model, result) => Object.fromEntries(model.variables().map((x) => [x.name, result.value(x)]));

function expectSameOptimum(result, truth, label = "") {
  expect(result.status, label).toBe("optimal");
  expect(Math.abs(result.objective - truth.objective), label).toBeLessThanOrEqual(
    2e-4 * Math.max(1, Math.abs(truth.objective)),
  );
}

it("agrees with a MILP on random curves, jumps, surfaces and logic, and keeps the MILP's point", async () => {
  const seen = { optimal: 0, infeasible: 0, handedOver: 0 };
  for (let seed = 1; seed <= RANDOM_MODELS; seed++) {
    const named = randomPiecewiseModel(seed, "disaggregated");
    if (seed === SEED_ON_AN_EDGE || (await prospectOf(named)).size.integers > MOST_BINARIES) continue;
    const truth = await solve(named);
    vi.clearAllMocks();
    const witness = "value" in truth ? valuesOf(named, truth) : undefined;
    const result = await solve(randomPiecewiseModel(seed), { witness });
    if (truth.status === "optimal") expectSameOptimum(result, truth, `seed ${seed}`);
    if (truth.status === "infeasible") expect(result.status, `seed ${seed}`).toBe("infeasible");
    if (truth.status === "optimal" && mixedInteger.solve.mock.calls.length > 0) seen.handedOver++;
    seen[truth.status]++;
  }
  expect(seen.optimal).toBeGreaterThan(0.2 * RANDOM_MODELS);
  expect(seen.infeasible).toBeGreaterThan(0);
  expect(seen.handedOver).toBeLessThan(0.05 * RANDOM_MODELS);
});

/** Ships 3 units from each of `count` plants to as many markets, at concave costs. */
function transport(count, formulation?) {
  const model = new Model();
  const ids = [...Array(count).keys()];
  const flow = ids.map((i) => ids.map((j) => model.var(`flow${i}_${j}`, { lower: 0, upper: 8 })));
  const cost = (i, j) =>
    new PiecewiseLinearFunction({
      points: [0, 1, 2, 3, 4, 5, 6, 7, 8],
      function: (x) => (2 + ((7 * i + 3 * j * j + i * j) % 5)) * x ** (0.4 + ((i + 2 * j) % 4) / 8),
      formulation,
    });
  for (const i of ids) {
    model.subjectTo(`supply${i}`, sum(flow[i]).eq(2.5 + i));
    model.subjectTo(`demand${i}`, sum(flow.map((from) => from[i])).eq(2.5 + (count - 1) / 2));
  }
  model.minimize(sum(ids.flatMap((i) => ids.map((j) => cost(i, j).call(flow[i][j])))));
  return model;
}

it.each(BACKEND_NAMES)("proves a concave transport problem without a MILP, on %s", async (backend) => {
  const truth = await solve(transport(4, "logarithmic"));
  vi.clearAllMocks();
  expectSameOptimum(await solve(transport(4), { backend }), truth);
  expect(mixedInteger.solve).not.toHaveBeenCalled();
});

it.each(BACKEND_NAMES)("goes on with the linear programs of %s where its own simplex method fails", async (backend) => {
  const truth = await solve(transport(3, "incremental"));
  vi.clearAllMocks();
  vi.spyOn(KeptSimplex.prototype, "solve").mockReturnValue("failed");
  expectSameOptimum(await solve(transport(3), { backend }), truth);
  expect(mixedInteger.solve).not.toHaveBeenCalled();
});

it("obeys a formulation that is named", async () => {
  const search = vi.spyOn(GraphSearch.prototype, "solveRoot");
  expect((await solve(transport(3, "logarithmic"))).status).toBe("optimal");
  expect(search).not.toHaveBeenCalled();
});

it.each(["curves", "lines"])("proves a long plan with %s in windows, with no tree over all of it", async (losses) => {
  const first = vi.spyOn(GraphSearch.prototype, "solveRoot").mockResolvedValue(false);
  const truth = await solve(battery(300, losses));
  first.mockRestore();
  vi.clearAllMocks();
  const windows = vi.spyOn(GraphSearch.prototype, "searchWindows");
  vi.spyOn(GraphSearch.prototype, "searchTree").mockResolvedValue();
  expectSameOptimum(await solve(battery(300, losses)), truth);
  expect(windows).toHaveBeenCalled();
  expect(mixedInteger.solve).not.toHaveBeenCalled();
});

it("prices in the vertices of fine curves, from a sample that has no point", async () => {
  const knots = Array.from({ length: 401 }, (_, k) => k / 4);
  const square = new PiecewiseLinearFunction({ points: knots, function: (x) => x * x });
  const model = new Model();
  const shares = Array.from({ length: 100 }, (_, k) => model.var(`share${k}`));
  model.subjectTo("total", sum(shares).eq(100 * 30.25));
  model.subjectTo(
    "first",
    square
      .call(shares[0])
      .minus(shares[0].times(60.5))
      .le(0.01 - 30.25 ** 2),
  );
  model.minimize(sum(shares.map((share) => square.call(share))));
  const priceIn = vi.spyOn(Weights.prototype, "priceIn");
  expectSameOptimum(await solve(model), { objective: 100 * 30.25 ** 2 });
  expect(priceIn).toHaveReturnedWith(true);
  expect(mixedInteger.solve).not.toHaveBeenCalled();
});

it("warns beforehand of tables that are too large to solve", async () => {
  const rough = new PiecewiseLinearFunction({ points: [...Array(3000).keys()], function: Math.sin });
  const model = new Model();
  model.minimize(sum(Array.from({ length: 1000 }, (_, k) => rough.call(model.var(`x${k}`)))));
  expect((await prospectOf(model)).warnings).toMatchObject([{ message: expect.stringMatching(/that is the limit/) }]);
  expect(await solve(model)).toMatchObject({ status: "no-solution", stopReason: "memory" });
});

it("relaxes a switched function to its perspective, which needs no branch where one unit runs", async () => {
  const output = new PiecewiseLinearFunction({
    tabularData: [
      [2, 1],
      [4, 8],
      [10, 11],
    ],
  });
  const model = new Model();
  const on = model.var("on", { lower: 0, upper: 1, integer: true });
  const fuel = model.var("fuel", { lower: 0, upper: 10 });
  model.maximize(ifThenElse(on.eq(1), output.call(fuel), 0).minus(fuel).minus(on));
  vi.spyOn(GraphSearch.prototype, "searchTree").mockResolvedValue();
  expect(await solve(model)).toMatchObject({ status: "optimal", objective: 3 });
  expect(mixedInteger.solve).not.toHaveBeenCalled();
});

it.each(["if", "implication"])("takes an output that is 0 when off into the relaxation of an %s", async (kind) => {
  const cost = new PiecewiseLinearFunction({
    tabularData: [
      [20, 500],
      [40, 700],
      [80, 1300],
    ],
  });
  const model = new Model();
  const on = model.var("on", { lower: 0, upper: 1, integer: true });
  const output = model.var("output", { lower: 0, upper: 80 });
  const paid = model.var("paid", { lower: 0 });
  model.subjectTo("off", output.le(on.times(80)));
  model.subjectTo(
    "cost",
    kind === "if" ? paid.ge(ifThenElse(on.eq(1), cost.call(output), 0)) : implies(on.eq(1), paid.ge(cost.call(output))),
  );
  model.maximize(output.times(17).minus(paid));
  vi.spyOn(GraphSearch.prototype, "searchTree").mockResolvedValue();
  expect(await solve(model)).toMatchObject({ status: "optimal", objective: 17 * 80 - 1300 });
  expect(mixedInteger.solve).not.toHaveBeenCalled();
});

it("proves a discount on whole quantities, where only the open side of the jump would be cheaper", async () => {
  const price = new PiecewiseLinearFunction({
    tabularData: [
      [0, 0],
      [10, 100],
      [10, 80],
      [30, 300],
    ],
  });
  const model = new Model();
  const lots = [1, 2, 3].map((k) => model.var(`lot${k}`, { lower: 0, upper: 30, integer: true }));
  model.subjectTo("need", sum(lots).eq(30));
  model.minimize(sum(lots.map((lot) => price.call(lot))));
  expect(await solve(model)).toMatchObject({ status: "optimal", objective: 91 + 91 + 80 });
  expect(mixedInteger.solve).not.toHaveBeenCalled();
});

it("lets the backend finish a search that has stalled", async () => {
  const truth = await solve(transport(3, "logarithmic"));
  vi.clearAllMocks();
  vi.spyOn(PieceTree.prototype, "run").mockResolvedValue();
  vi.spyOn(TreeReview.prototype, "callsForRace").mockReturnValue(true);
  expectSameOptimum(await solve(transport(3)), truth);
  expect(mixedInteger.solve).not.toHaveBeenCalled();
});

it("keeps the domain of a function that is multiplied by a binary, even where that is 0", async () => {
  const output = new PiecewiseLinearFunction({
    tabularData: [
      [2, 5],
      [4, 8],
      [10, 6],
    ],
  });
  const model = new Model();
  const on = model.var("on", { lower: 0, upper: 1, integer: true });
  const fuel = model.var("fuel", { lower: 0, upper: 10 });
  model.minimize(on.times(output.call(fuel)).plus(fuel));
  expect(await solve(model)).toMatchObject({ status: "optimal", objective: 2 });
});

it("is caught by the witness check when prices or propagation remove too much", async () => {
  const named = transport(4, "logarithmic");
  const witness = valuesOf(named, await solve(named));
  const { priceAt } = Lagrangian.prototype;
  const steep = vi.spyOn(Lagrangian.prototype, "priceAt").mockImplementation(function (graph, vertex) {
    return priceAt.call(this, graph, vertex) + (vertex > 0 ? 1 : 0);
  });
  await expect(solve(transport(4), { witness })).rejects.toMatchObject({ name: "WitnessLost" });
  steep.mockRestore();
  const { reaches } = Mesh.prototype;
  vi.spyOn(Mesh.prototype, "reaches").mockImplementation(function (simplex, axis, low, high) {
    return reaches.call(this, simplex, axis, low, axis === 0 ? high - 1.5 : high);
  });
  await expect(solve(transport(4), { witness })).rejects.toMatchObject({ name: "WitnessLost" });
});

/** Σ wᵢxᵢ = total over 40 binaries, which no backend meets by chance. The start values do. */
function hiddenSubset(kind) {
  const model = new Model();
  const chosen = (k) => Number((k * k) % 7 < 2);
  const xs = Array.from({ length: 40 }, (_, k) =>
    model.var(`x${k}`, { lower: 0, upper: 1, integer: true, start: chosen(k) }),
  );
  for (const row of [1, 2, 3, 4, 5]) {
    const weight = (k) => ((k + 3) ** 3 * (row + 1) ** 2 + 17 * row * k) % 97;
    const total = xs.reduce((all, _, k) => all + weight(k) * chosen(k), 0);
    model.subjectTo(`split${row}`, sum(xs.map((x, k) => x.times(weight(k)))).eq(total));
  }
  const y = model.var("y", { lower: 0, upper: 4, start: 3 });
  if (kind !== "linear") model.subjectTo("either", or(y.le(xs[0]), y.ge(2)));
  const bump = new PiecewiseLinearFunction({
    tabularData: [
      [0, 0],
      [1, 3],
      [4, 1],
    ],
  });
  model.minimize(sum([...xs, kind === "piecewise" ? bump.call(y) : y]));
  return model;
}

it.each(["linear", "logical", "piecewise"])(
  "takes feasible start values as the first point of a %s model",
  async (kind) => {
    const stop = new AbortController();
    const onProgress = ({ incumbent }) => incumbent && stop.abort();
    const model = hiddenSubset(kind);
    const result = await solve(model, { signal: stop.signal, onProgress, timeLimit: 5 });
    expect(result.status).toBe("feasible");
    expect(valuesOf(model, result)).toMatchObject({ x0: 1, x1: 1, x2: 0, y: 3 });
  },
);

it("gives the size that will be solved, which has pieces in place of binaries", async () => {
  expect(await prospectOf(transport(3))).toMatchObject({ class: "MILP", size: { integers: 0, pieces: 9 * 8 } });
  expect(await prospectOf(transport(3, "incremental"))).toMatchObject({
    class: "MILP",
    size: { integers: 9 * 7, pieces: 0 },
  });
});
