// Each test breaks one step on purpose, and expects the witness check to name it.
import { loadBackend, WarmRelaxations } from "@sppa/backends";
import { abs, Model, or, sum, UNARY_FUNCTIONS } from "@sppa/core";
import { afterEach, expect, it, vi } from "vitest";
import { Interval } from "../problem/interval.js";
import { Draft } from "../reformulate/draft.js";
import { Bounder } from "../relax/bounder.js";
import { curveTangents } from "../relax/separators/curve-tangents.js";
import { solve } from "../solve.js";

const { sin } = UNARY_FUNCTIONS;

afterEach(() => vi.restoreAllMocks());

const lostBy = (step) => ({ name: "WitnessLost", step: expect.stringMatching(step) });

/** sin(3x) + x/4 − y·sin(x), which takes a tree. Any point of the box is a witness. */
function waves() {
  const model = new Model();
  const [x, y] = ["x", "y"].map((name) => model.var(name, { lower: -4, upper: 4 }));
  model.minimize(sum([sin(x.times(3)), x.div(4), y.times(sin(x)).neg(), y.pow(2)]));
  return model;
}
const IN_WAVES = { x: -2.58, y: -0.27 };

function band() {
  const model = new Model();
  const x = model.var("x", { lower: 0, upper: 20, integer: true });
  model.subjectTo("band", or(x.lt(3), x.gt(9)));
  model.minimize(abs(x.minus(5)));
  return model;
}

it("changes no answer, and takes a witness that is not the best", async () => {
  expect(await solve(band(), { witness: { x: 12 } })).toMatchObject({ status: "optimal", objective: 3 });
  const plain = await solve(waves());
  const watched = await solve(waves(), { witness: IN_WAVES });
  expect(watched.status).toBe("optimal");
  expect(watched.objective).toBeCloseTo(plain.objective, 6);
});

it("refuses a witness that is not feasible", async () => {
  await expect(solve(band(), { witness: { x: 5 } })).rejects.toThrow("not a feasible point");
  await expect(solve(band(), { witness: {} })).rejects.toThrow("not a feasible point");
});

it("names a reformulation that removes the point", async () => {
  const { requireNonpositive } = Draft.prototype;
  vi.spyOn(Draft.prototype, "requireNonpositive").mockImplementation(function (form, traits) {
    requireNonpositive.call(this, traits?.edge ? { ...form, constant: form.constant + 1 } : form, traits);
  });
  await expect(solve(band(), { witness: { x: 2 } })).rejects.toMatchObject({
    ...lostBy(/rows|lowering/),
    message: expect.stringContaining("band"),
  });
});

it("names an interval that is too narrow", async () => {
  const { preimage } = Interval.prototype;
  vi.spyOn(Interval.prototype, "preimage").mockImplementation(function (...args) {
    const { low, high } = preimage.apply(this, args);
    return this.set((low + high) / 2, high);
  });
  await expect(solve(waves(), { witness: IN_WAVES })).rejects.toMatchObject(lostBy(/propagation/));
});

it("names a cut that is too deep", async () => {
  const { candidates } = curveTangents;
  vi.spyOn(curveTangents, "candidates").mockImplementation((...args) =>
    Array.from(candidates(...args), ({ cut, column }) => ({ cut: { ...cut, constant: cut.constant + 5 }, column })),
  );
  await expect(solve(waves(), { witness: IN_WAVES })).rejects.toMatchObject(lostBy(/tangent cut/));
});

it("names reduced costs that are too steep", async () => {
  const { tightenByCosts } = Bounder.prototype;
  vi.spyOn(Bounder.prototype, "tightenByCosts").mockImplementation(function (box, solved) {
    return tightenByCosts.call(this, box, { ...solved, reducedCosts: solved.values.map(() => 1e6) });
  });
  await expect(solve(waves(), { witness: IN_WAVES })).rejects.toMatchObject(lostBy(/reduced costs/));
});

it("names a simplex method that calls a box infeasible", async () => {
  vi.spyOn(WarmRelaxations.prototype, "solve").mockReturnValue({ status: "infeasible" });
  await expect(solve(waves(), { witness: IN_WAVES })).rejects.toMatchObject(lostBy(/simplex/));
});

it("names a backend that calls a program infeasible which is too large to be proved otherwise", async () => {
  const highs = await loadBackend("highs");
  const solveFalsely = async (program, options) =>
    program.integer.includes(1) ? { status: "infeasible" } : highs.solve(program, options);
  const model = new Model();
  const x = Array.from({ length: 1201 }, (_, k) => model.var(`x${k}`, { binary: true }));
  for (const [k, v] of x.entries()) model.subjectTo(`c${k}`, v.plus(x[(k + 1) % x.length]).ge(1));
  model.minimize(sum(x));
  const witness = Object.fromEntries(x.map(({ name }) => [name, 1]));
  const backend = { ...highs, name: "liar", solve: solveFalsely };
  await expect(solve(model, { backend, witness })).rejects.toMatchObject(lostBy(/liar/));
});

it("withdraws a false bound where there is no witness, and goes on to the optimum", async () => {
  const truth = await solve(waves());
  const { refresh } = Bounder.prototype;
  vi.spyOn(Bounder.prototype, "refresh").mockImplementation(function () {
    const { ledger } = this.search.run;
    // A bound far above every point, once there is one to refute it.
    if (ledger.point) ledger.raiseBound({ name: "a faulty step", evidence: "certified" }, 100);
    return refresh.call(this);
  });
  const result = await solve(waves(), { backend: { ...(await loadBackend("highs")) } });
  expect(result).toMatchObject({ status: "feasible", bound: null, stopReason: "stalled" });
  expect(result.objective).toBeCloseTo(truth.objective, 6);
  expect(result.warnings).toEqual([{ message: expect.stringMatching(/100 from a faulty step was withdrawn/) }]);
});
