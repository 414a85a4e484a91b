import {
  alternative,
  cumulative,
  Model,
  max,
  noOverlap,
  not,
  randomInteger,
  seededRandom,
  span,
  sum,
  synchronize,
} from "@sppa/core";
import { describe, expect, it } from "vitest";
import { solve } from "../../solve.js";
import { pick } from "../../testing/random-models.js";
import { withContinuous } from "../../testing/shops.js";

const HORIZON = 5;
const TIMES = [...Array(HORIZON).keys()];

/** Each placement of an interval: `null` for absent, or its start and end. */
function placements({ length: [shortest, longest], optional }) {
  const all = [...TIMES, HORIZON].flatMap((start) => [...TIMES, HORIZON].map((end) => ({ start, end })));
  return [
    ...(optional ? [null] : []),
    ...all.filter(({ start, end }) => end - start >= shortest && end - start <= longest),
  ];
}

const same = (a, b) => a.start === b.start && a.end === b.end;
const covers = (task, time) => task !== null && task.start <= time && time < task.end;

/** A random construct over the four tasks, as a node and, apart from it, as a plain function of their placements. */
function construct(random, tasks) {
  const [a, b, c] = [0, 1, 2, 3]
    .map((k) => [random(), k])
    .sort((p, q) => p[0] - q[0])
    .map(([, k]) => k);
  const others = (p) => [p[b], p[c]].filter(Boolean);
  const heights = tasks.map(() => randomInteger(random, random() < 0.1 ? -1 : 0, 3));
  const [capacity, delay] = [randomInteger(random, 2, 4), randomInteger(random, -1, 2)];
  return pick(random, [
    [
      alternative(tasks[a], tasks[b], tasks[c]),
      (p) => (p[a] ? others(p).length === 1 && same(others(p)[0], p[a]) : others(p).length === 0),
    ],
    [
      span(tasks[a], tasks[b], tasks[c]),
      (p) =>
        p[a]
          ? same(p[a], {
              start: Math.min(...others(p).map((t) => t.start)),
              end: Math.max(...others(p).map((t) => t.end)),
            })
          : others(p).length === 0,
    ],
    [synchronize(tasks[a], tasks[b], tasks[c]), (p) => !p[a] || others(p).every((task) => same(task, p[a]))],
    [
      noOverlap(tasks[a], tasks[b], tasks[c]),
      (p) => TIMES.every((time) => [a, b, c].filter((k) => covers(p[k], time)).length <= 1),
    ],
    [
      cumulative(
        capacity,
        tasks.map((task, k) => [task, heights[k]]),
      ),
      (p) => TIMES.every((time) => p.reduce((load, task, k) => load + covers(task, time) * heights[k], 0) <= capacity),
    ],
    [tasks[a].end.before(tasks[b].start, delay), (p) => !p[a] || !p[b] || p[a].end + delay <= p[b].start],
    [tasks[a].start.at(tasks[b].end, delay), (p) => !p[a] || !p[b] || p[a].start + delay === p[b].end],
  ]);
}

describe("scheduling", () => {
  it("gives the optimum, or a conflict, that enumeration gives for 100 random schedules, on each backend", async () => {
    const seen = { optimal: 0, infeasible: 0 };
    for (let seed = 1; seed <= 100; seed++) {
      const random = seededRandom(seed);
      const shapes = [0, 1, 2, 3].map(() => {
        const shortest = randomInteger(random, random() < 0.2 ? 0 : 1, 3);
        return {
          within: [0, HORIZON],
          length: [shortest, shortest + (random() < 0.3 ? 2 : 0)],
          optional: random() < 0.5,
        };
      });
      const model = new Model();
      const tasks = [...model.intervals("task", [[0, 1, 2, 3]], (k) => shapes[k])];
      const rules = [0, 1, 2].map(() => {
        const [node, holds] = construct(random, tasks);
        return random() < 0.15 ? [not(node), (p) => !holds(p)] : [node, holds];
      });
      for (const [k, [node]] of rules.entries()) model.subjectTo(`rule${k}`, node);
      const weights = tasks.map(() => [
        randomInteger(random, -9, 2),
        randomInteger(random, -1, 3),
        randomInteger(random, -2, 2),
      ]);
      model.minimize(
        sum(tasks.entries(), ([k, { present, end, length }]) =>
          present.times(end.times(weights[k][1]).plus(weights[k][0])).plus(length.times(weights[k][2])),
        ),
      );
      const cost = (task, k) =>
        task ? weights[k][0] + weights[k][1] * task.end + weights[k][2] * (task.end - task.start) : 0;
      const all = shapes
        .map(placements)
        .reduce((lists, options) => lists.flatMap((list) => options.map((option) => [...list, option])), [[]]);
      const best = all
        .filter((p) => rules.every(([, holds]) => holds(p)))
        .reduce(
          (least, p) =>
            Math.min(
              least,
              p.reduce((total, task, k) => total + cost(task, k), 0),
            ),
          Infinity,
        );
      for (const [turn, backend] of ["highs", "highs", "glpk", "jslp"].entries()) {
        // The first solve is by propagation, and the others are of the rows.
        if (turn === 1) withContinuous(model);
        const result = await solve(model, { backend, explainTime: turn === seed % 2 ? 60 : 0 });
        if (result.status === "infeasible" && turn === seed % 2) {
          const named = rules.filter((_, k) => result.conflict?.some(({ name }) => name === `rule${k}`));
          const canHold = (some) => all.some((p) => some.every(([, holds]) => holds(p)));
          expect(canHold(named), `${model}`).toBe(false);
          for (const k of named.keys()) expect(canHold(named.toSpliced(k, 1)), `${model}`).toBe(true);
        }
        expect([result.status, result.objective], `${model}`).toEqual(
          best < Infinity ? ["optimal", best + 0] : ["infeasible", null],
        );
        seen[result.status]++;
      }
    }
    expect(Math.min(seen.optimal, seen.infeasible)).toBeGreaterThan(30);
  });

  it("reads a relation between two intervals' times as a precedence that spares an absent one", async () => {
    const model = new Model();
    const [first, last] = ["first", "last"].map((name) => model.interval(name, { within: [0, 9], length: 2 }));
    const middle = model.interval("middle", { within: [0, 9], length: 3, optional: true });
    model.subjectTo("one", first.end.plus(1).le(middle.start));
    model.subjectTo("two", last.start.minus(middle.end).ge(1));
    model.minimize(max(first.end, middle.end, last.end));
    expect((await solve(model)).values).toMatchObject({ "middle.present": 0, "middle.length": 0, "last.end": 2 });
    middle.present.fix(1);
    expect((await solve(model)).objective).toBe(9);
  });

  it("leaves out an optional interval that does not fit, and finds no place for a required one", async () => {
    const model = new Model();
    model.maximize(model.interval("long", { within: [0, 4], length: 5, optional: true }).present);
    expect(await solve(model)).toMatchObject({ status: "optimal", objective: 0 });
    model.interval("needed", { within: [0, 4], length: 5 });
    expect((await solve(model)).status).toBe("infeasible");
  });

  it("refuses a fractional time, and names an interval without a horizon where it needs one", async () => {
    const model = new Model();
    expect(() => model.interval("odd", { length: 1.5 })).toThrow(
      "times are whole numbers, but the length of odd has 1.5",
    );
    model.subjectTo("machine", noOverlap(model.intervals("job", [["a", "b"]], { length: 2 })));
    expect(`${model.constraint("machine")}`).toBe("machine: no_overlap(job[a], job[b])");
    expect((await solve(model)).status).toBe("optimal");
    await expect(solve(withContinuous(model))).rejects.toThrow("machine needs an upper bound on job[a].end");
  });
});
