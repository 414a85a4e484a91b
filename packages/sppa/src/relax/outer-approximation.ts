/**
 * Outer approximation (Duran and Grossmann, Mathematical Programming 36, 1986): the relaxation as a MILP gives a bound
 * and integers to try, and tangents at each point tried tighten it. On a convex problem that closes the gap.
 */

import type { ProgramResult } from "@sppa/backends";
import { type LinearProgram, shuffled } from "@sppa/core";
import type { Steps } from "../engines/scheduler.js";
import { type Box, clamp, copyBox } from "../problem/problem.js";
import type { Bounder } from "./bounder.js";
import type { Cut } from "./relaxation.js";

const LARGEST_POOL = 3000;

/** A backend's bound on a MILP cannot be checked by duality, so it counts only where the numbers are of sane size. */
function isWellScaled({ entryValue, cost }: LinearProgram): boolean {
  return entryValue.every((value) => Math.abs(value) < 1e7) && cost.every((value) => Math.abs(value) < 1e9);
}

export class OuterApproximation {
  /** Tangents that hold on the whole root box. */
  private pool: Cut[] = [];
  private seeded = false;

  constructor(private readonly bounder: Bounder) {}

  /** The best point by the relaxation, searched for within a limit. Every point that it passes is tried. */
  private async round(
    box: Box,
    gap: number,
    nodeLimit: number,
    slice: number,
  ): Promise<{ result: ProgramResult; trusted: boolean }> {
    const { bounder } = this;
    const { search, relaxation, root } = bounder;
    const { run } = search;
    if (!this.seeded && bounder.warmth.cuts.length > 0) {
      this.pool = [...bounder.warmth.cuts, ...this.pool];
      this.seeded = true;
    }
    const { objective } = bounder.problem;
    // A bound over the whole box needs no cutoff row, which slows a backend and ends in a verdict that must be confirmed.
    const heuristic = box !== root;
    const underCutoff =
      run.ledger.point && heuristic ? [{ ...objective, constant: objective.constant - run.ledger.cutoff }] : [];
    const program = bounder.programOver(box, [...this.pool, ...underCutoff], true);
    const points: Float64Array[] = [];
    const result = await search.solveMilp(
      program,
      {
        gap,
        nodeLimit,
        timeLimit: slice,
        onIncumbent: (values) => points.push(values.slice()),
      },
      heuristic,
    );
    if ("values" in result && !points.at(-1)?.every((value, column) => value === result.values[column]))
      points.push(result.values);
    for (const relaxed of points.slice(-3).reverse()) {
      const point = bounder.project(relaxed);
      search.offer(point);
      const pinned = search.pinIntegers(point);
      const local = pinned && search.descend(pinned, point, { near: true, iterations: 100 });
      const inside =
        local &&
        bounder.lifted(local.values).map((value, column) => clamp(value, root.lower[column], root.upper[column]));
      this.pool.push(
        ...relaxation.tangents(root, relaxed).slice(0, 300),
        ...(inside ? relaxation.tangents(root, inside, true).slice(0, 300) : []),
      );
    }
    this.pool = this.pool.slice(-LARGEST_POOL);
    const trusted = !heuristic && isWellScaled(program);
    if (trusted) run.witness?.requireAllowedBy(`the ${run.backend.name} backend`, program, result);
    return { result, trusted };
  }

  /** Rounds over the whole box. */
  async *steps(): Steps {
    const { bounder } = this;
    const { run, integers } = bounder.search;
    for (
      let [nodeLimit, idle] = [100, 0];
      integers.length > 0 && idle < (bounder.relaxation.convex ? 8 : 2) && bounder.refresh();
    ) {
      const bound = run.ledger.bound;
      const cutoff = run.ledger.cutoff;
      const gap = clamp((0.1 * (cutoff - bound)) / Math.max(1, Math.abs(bound)) || 1, 0.2 * run.settings.gap, 0.02);
      const { result, trusted } = await this.round(
        bounder.root,
        gap,
        nodeLimit,
        Math.max(run.timeLimit / 12, Math.min(run.seconds, 60)),
      );
      if (result.status === "unbounded") return;
      const step = { name: `outer approximation on ${run.backend.name}`, evidence: "trusted" } as const;
      if (trusted) bounder.prove(step, result.status === "infeasible" ? Infinity : result.bound);
      const finished = result.status === "optimal" || result.status === "infeasible";
      if (!finished) nodeLimit *= 5;
      idle =
        run.ledger.cutoff < cutoff || run.ledger.bound - bound > 0.01 * (run.ledger.cutoff - run.ledger.bound)
          ? 0
          : idle + 1;
      yield;
    }
  }

  /** Rounds in which most integers keep their best values. The number set free adapts to how hard that proves. */
  async *neighbourhoods(): Steps {
    const { bounder } = this;
    const { search, root, relaxation } = bounder;
    const { run, integers, random } = search;
    const linked = relaxation.problem.rows.map(({ form }) =>
      form.columns.filter((column) => search.problem.integer[column] && !search.problem.termOf[column]),
    );
    const groups = linked.filter((group) => group.length > 1 && group.length <= integers.length / 3);
    for (let share = 0.3; integers.length >= 8 && bounder.refresh(); ) {
      const { best } = search;
      search.charge(100 * relaxation.problem.size);
      yield best ? undefined : "waiting";
      if (!best) continue;
      const freed = new Set<number>();
      const sources = groups.length > 0 && random() < 0.7 ? groups : integers.map((column) => [column]);
      for (const group of shuffled(random, sources))
        if (freed.size < share * integers.length) for (const column of group) freed.add(column);
      const box = copyBox(root);
      for (const column of integers) {
        if (!freed.has(column))
          box.lower[column] = box.upper[column] = clamp(
            Math.round(best[column]),
            root.lower[column],
            root.upper[column],
          );
      }
      let solved = !bounder.tighten(box, integers);
      for (let round = 0; !solved && round < (relaxation.convex ? 3 : 1) && !run.finished; round++) {
        const { result } = await this.round(box, 1e-3, 300, run.timeLimit / 25);
        solved = result.status === "infeasible";
        if (result.status === "feasible" || result.status === "unknown") share *= 0.7;
        if (result.status !== "optimal") break;
      }
      share = clamp(solved ? 1.12 * share : share, 0.02, 0.8);
    }
  }
}
