import { Model, resolveSettings } from "@sppa/core";
import { describe, expect, it } from "vitest";
import { Ledger } from "./ledger.js";

const OURS = { name: "our method", evidence: "certified" };
const ALSO_OURS = { name: "our other method", evidence: "certified" };
const THEIRS = { name: "a backend", evidence: "trusted" };

/** For x in [0, 10] with x ≥ 2. */
function ledgerOf(sense = "minimize") {
  const model = new Model();
  const x = model.var("x", { lower: 0, upper: 10 });
  model.subjectTo("least", x.ge(2));
  model[sense](x);
  const ledger = new Ledger(model, resolveSettings());
  return { ledger, offer: (value, tooGood) => ledger.offer("a heuristic", Float64Array.of(value), tooGood) };
}

describe("points", () => {
  it("pass only if they are feasible, and the best is kept", () => {
    const { ledger, offer } = ledgerOf();
    expect([1, 5, 3, 4, 11].map((value) => offer(value))).toEqual([undefined, 5, 3, 4, undefined]);
    expect([ledger.objective, ledger.verdict]).toEqual([3, undefined]);
  });

  it("are too good only where they miss a row", () => {
    const { offer } = ledgerOf();
    expect([offer(2 - 1e-9, 5), offer(2, 5)]).toEqual([undefined, 2]);
  });
});

describe("a bound", () => {
  it("proves a point within the gap, in either sense", () => {
    const { ledger, offer } = ledgerOf("maximize");
    offer(10);
    ledger.raiseBound(OURS, -10.01);
    expect([ledger.verdict, ledger.objectiveBound]).toEqual([undefined, 10.01]);
    expect(ledger.relativeGap).toBeCloseTo(1e-3, 12);
    ledger.raiseBound(OURS, -10.0005);
    expect(ledger.verdict).toBe("optimal");
  });

  it.each(["before", "after"])("is withdrawn, not clamped, when it comes %s a point that beats it", (order) => {
    const { ledger, offer } = ledgerOf();
    if (order === "after") offer(3);
    ledger.raiseBound(OURS, 4);
    offer(3);
    expect([ledger.verdict, ledger.objectiveBound]).toEqual([undefined, null]);
    expect(ledger.warnings).toEqual([
      { message: "the bound 4 from our method was withdrawn: a checked point from a heuristic has the objective 3" },
    ]);
  });

  it("stands against a lead that the tolerance explains", () => {
    const { ledger, offer } = ledgerOf();
    ledger.raiseBound(OURS, 2);
    offer(2 - 1e-6);
    expect([ledger.verdict, ledger.warnings]).toEqual(["optimal", []]);
  });

  it("of a backend takes only that backend's word with it", () => {
    const { ledger, offer } = ledgerOf();
    ledger.raiseBound(OURS, 1);
    ledger.ruleOutEveryPoint(THEIRS);
    expect(ledger.verdict).toBe("infeasible");
    offer(2);
    ledger.raiseBound(THEIRS, 2);
    expect([ledger.verdict, ledger.bound]).toEqual([undefined, 1]);
    ledger.raiseBound(OURS, 2);
    expect(ledger.verdict).toBe("optimal");
  });

  it("of sppa's own takes every bound with it", () => {
    const { ledger, offer } = ledgerOf();
    ledger.raiseBound(ALSO_OURS, 2.5);
    ledger.raiseBound(OURS, 4);
    offer(3);
    ledger.raiseBound(THEIRS, 3);
    expect([ledger.verdict, ledger.bound]).toEqual([undefined, -Infinity]);
  });

  it("proves nothing while it is provisional", () => {
    const { ledger, offer } = ledgerOf();
    offer(2);
    ledger.provisionalBound = 2;
    expect([ledger.verdict, ledger.objectiveBound]).toEqual([undefined, 2]);
  });
});

describe("a ray", () => {
  it("counts only from a checked point", () => {
    const { ledger, offer } = ledgerOf();
    ledger.offerRay(OURS, Float64Array.of(-1));
    expect(ledger.verdict).toBeUndefined();
    offer(5);
    ledger.offerRay(OURS, Float64Array.of(-1));
    expect(ledger.verdict).toBe("unbounded");
  });

  it("and a bound cancel each other", () => {
    const { ledger, offer } = ledgerOf();
    offer(5);
    ledger.raiseBound(THEIRS, 1);
    ledger.offerRay(OURS, Float64Array.of(-1));
    expect([ledger.verdict, ledger.objectiveBound, ledger.warnings.length]).toEqual([undefined, null, 1]);
  });
});
