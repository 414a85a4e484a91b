/**
 * A trust region along a path of feasible points. Each step solves the model with a local spline for each call. Where
 * the simulated values then break a constraint, the splines pass through them, and lead back by the shortest way.
 */

import { type Model, sum } from "@sppa/core";
import { modelPoint } from "../../problem/model-point.js";
import { type Box, copyBox } from "../../problem/problem.js";
import { allOrFirstError, type Examined, type Examiner } from "../../sample/examiner.js";
import type { Atlas } from "../../sample/grey/atlas.js";
import { probesAround } from "../../sample/grey/probes.js";
import { confined, withCallsMade, withSplines } from "../../sample/grey/stand-in-models.js";
import { isDiscrete } from "../../sample/relations.js";
import { type Proposal, searchCopy, solveExactly } from "./sub-solves.js";

export type Feasible = Examined & { readonly level: number };

/** Radii are shares of each input's range. */
const RADIUS = { first: 0.1, least: 1e-7, most: 0.5 };
/** A step that keeps these shares of its promise is taken as a success, and as a reason for a longer one. */
const KEPT = { enough: 0.1, well: 0.7 };
const SHRINKING = { afterFailure: 0.4, whenFlat: 0.1 };
/** Steps back to feasibility: from a step, and from a start, which has no feasible point to fall back on. */
const CORRECTIONS = { ofStep: 5, ofStart: 20 };
/** A correction goes at most so many radii, and is in trouble if it leaves more than this share of the violation. */
const CORRECTION_REACH = 4;
const SLOW_CORRECTION = 0.5;
/** Shorter moves than this share of a correction's longest are the local solver's noise, and would cost calls. */
const IDLE_MOVE = 1e-4;
/** How sure a step, and a correction, must be that its calls will not fail: 0 is halfway to a failure, 1 is certain. */
const SOUNDNESS = { ofStep: 0.2, ofCorrection: 0.6 };
const COMPLETION_GAP = 1e-7;
/** With more calls at a point, a sample is a small part of one, and seldom worth a solve of the algebra. */
const FEW_SITES = 4;

function isFeasible(examined: Examined | undefined): examined is Feasible {
  return examined?.level !== undefined;
}

function better(first: Examined, second: Examined | undefined): Examined {
  return isFeasible(second) && second.level <= (first.level ?? Infinity) ? second : first;
}

export class Descent {
  private readonly model: Model;
  /** The variables that can move, and that no call reads. */
  private readonly others: readonly number[];

  constructor(
    private readonly examiner: Examiner,
    private readonly atlas: Atlas,
  ) {
    this.model = atlas.model;
    const { lower, upper } = atlas.box;
    const inputs = new Set(atlas.inputs);
    this.others = [...lower.keys()].filter((column) => lower[column] < upper[column] && !inputs.has(column));
  }

  /** Goes on until a step promises less than `tolerance` of the objective's size. Gives the best point on its way. */
  async from(start: Float64Array, tolerance: number): Promise<Feasible | undefined> {
    let centre = await this.reach(await this.visit(start), RADIUS.first, CORRECTIONS.ofStart);
    for (let radius = RADIUS.first; centre && radius > RADIUS.least; ) {
      const from: Feasible = centre;
      const step = await this.stepFrom(from, radius);
      const promise = from.level - (step?.level ?? Infinity);
      const isWorthwhile = promise > tolerance * Math.abs(from.level);
      const next = step && isWorthwhile ? await this.take(step.point, from, radius) : undefined;
      const gain = from.level - (next?.level ?? Infinity);
      if (gain > 0) centre = next as Feasible;
      if (gain > KEPT.enough * Math.abs(promise)) {
        const length = this.atlas.distance(from.point, centre.point);
        radius = Math.min(RADIUS.most, Math.max(radius / 2, gain > KEPT.well * promise ? 2 * length : length));
      } else if (!(await this.probe(centre, radius))) {
        if (!isWorthwhile && radius ** 2 <= tolerance) break;
        radius *= isWorthwhile ? SHRINKING.afterFailure : SHRINKING.whenFlat;
      }
    }
    return centre;
  }

  /** Simulates a point, and sets the variables that no call reads to their best. */
  async visit(proposed: Float64Array): Promise<Examined> {
    const { examiner, atlas, others } = this;
    const { run, simulations } = examiner;
    const before = run.ledger.point;
    await examiner.breathe();
    const examined = await examiner.examine(modelPoint(this.model, proposed));
    atlas.survey(examined.point);
    const discrete = others.filter((column) => isDiscrete(this.model.view.columns, column));
    const asPlanned =
      discrete.length < others.length ? better(examined, await this.complete(examined, discrete)) : examined;
    const replanned = discrete.length > 0 ? await this.complete(examined, []) : undefined;
    if (run.ledger.point && run.ledger.point !== before) simulations.notePoint(run.ledger.point);
    // A plan that just misses is to be corrected. Other integers would mend it by giving up a unit.
    return isFeasible(asPlanned) ? better(asPlanned, replanned) : asPlanned;
  }

  /** Runs `simulate`, and then offers each of the points that needs no more calls, even if that was cut short. */
  async simulateAll(points: readonly Float64Array[], simulate: () => Promise<unknown>): Promise<void> {
    const { examiner } = this;
    try {
      await simulate();
    } finally {
      const known = points.flatMap((point) => examiner.examineIfKnown(point) ?? []);
      const isWorthCompleting = this.others.length > 0 && examiner.simulations.siteCount <= FEW_SITES;
      if (isWorthCompleting) for (const examined of known) await this.complete(examined, []);
    }
  }

  private async complete({ point, calls }: Examined, held: readonly number[]): Promise<Examined | undefined> {
    const { run } = this.examiner;
    const copy = withCallsMade(this.model, calls, point, [...this.atlas.inputs, ...held]);
    const { ledger } = await solveExactly(run, copy, COMPLETION_GAP);
    const completed = ledger.point && this.examiner.examineIfKnown(ledger.point);
    const step = { name: "the algebra, with the calls held", evidence: "certified" } as const;
    if (ledger.ray && isFeasible(completed)) run.ledger.offerRay(step, ledger.ray);
    return completed;
  }

  /** The inputs of the calls that fail go back to where they were, and the others keep their gains. */
  private async take(step: Float64Array, from: Feasible, radius: number): Promise<Feasible | undefined> {
    const visited = await this.visit(step);
    const failed = visited.calls.filter(({ value }) => Number.isNaN(value));
    const retreat = visited.point.slice();
    for (const column of failed.flatMap((call) => this.atlas.siteOf(call).inputs)) retreat[column] = from.point[column];
    const isBlocked = failed.length > 0 && !isFeasible(visited);
    return this.reach(isBlocked ? await this.visit(retreat) : visited, radius, CORRECTIONS.ofStep);
  }

  private async reach(start: Examined, firstRadius: number, corrections: number): Promise<Feasible | undefined> {
    let radius = firstRadius;
    let visited = start;
    for (let count = 0; count < corrections && !isFeasible(visited); count++) {
      const corrected = await this.correct(visited, radius);
      const next = corrected ? await this.visit(corrected.point) : visited;
      const isSlow = next === visited || next.violation > SLOW_CORRECTION * visited.violation;
      if (next.violation <= visited.violation) visited = next;
      if (isSlow && !isFeasible(visited) && !(await this.probe(visited, radius))) radius *= SHRINKING.afterFailure;
    }
    return isFeasible(visited) ? visited : undefined;
  }

  /** The inputs within `radius` of a point, and the other integers as they are. */
  private boxAround(point: Float64Array, radius: number): Box {
    const { atlas } = this;
    const { columns } = this.model.view;
    const box = copyBox(atlas.box);
    const inputs = new Set(atlas.inputs);
    for (const [column, value] of point.entries()) {
      const reach = inputs.has(column) ? radius * atlas.rangeOf(column) : isDiscrete(columns, column) ? 0 : Infinity;
      const step = columns.integer[column] ? Math.floor(reach) : reach;
      box.lower[column] = Math.min(value, Math.max(box.lower[column], value - step));
      box.upper[column] = Math.max(value, Math.min(box.upper[column], value + step));
    }
    return box;
  }

  private stepFrom({ point, calls }: Examined, radius: number): Promise<Proposal | undefined> {
    const copy = withSplines(this.atlas, this.atlas.fitsAround(calls, radius), SOUNDNESS.ofStep);
    return searchCopy(this.examiner.run, this.atlas, confined(copy, this.boxAround(point, radius), point), "near");
  }

  /** The nearest point that the splines take for feasible. If it can, it leaves the inputs on their bounds there. */
  private async correct({ point, calls }: Examined, radius: number): Promise<Proposal | undefined> {
    const { atlas } = this;
    const fits = atlas.fitsAround(calls, radius);
    const within = (box: Box): Promise<Proposal | undefined> => {
      const copy = confined(withSplines(atlas, fits, SOUNDNESS.ofCorrection), box, point);
      const moveOf = (column: number) =>
        copy.view.columns
          .variable(column)
          .minus(point[column])
          .div(radius * atlas.rangeOf(column));
      copy.minimize(sum(atlas.inputs, (column) => moveOf(column).pow(2)));
      return searchCopy(this.examiner.run, this.atlas, copy, "near");
    };
    const box = this.boxAround(point, CORRECTION_REACH * radius);
    const held = copyBox(box);
    const onBounds = atlas.inputs.filter(
      (column) => point[column] === box.lower[column] || point[column] === box.upper[column],
    );
    for (const column of onBounds) held.lower[column] = held.upper[column] = point[column];
    const first = await within(held);
    const found = first?.level === undefined && onBounds.length > 0 ? await within(box) : first;
    if (!found) return undefined;
    const idle = IDLE_MOVE * atlas.distance(point, found.point);
    const isIdle = (column: number): boolean =>
      Math.abs(found.point[column] - point[column]) < idle * atlas.rangeOf(column);
    for (const column of atlas.inputs.filter(isIdle)) found.point[column] = point[column];
    return found;
  }

  /** Simulates the probes that the samples near a point lack. False if there were none. */
  private async probe({ point, calls }: Examined, radius: number): Promise<boolean> {
    const { simulations } = this.examiner;
    const probes = probesAround(this.atlas, { point, calls }, this.boxAround(point, radius), radius);
    const before = simulations.evaluations;
    await this.simulateAll(probes, () => allOrFirstError(probes.map((probe) => simulations.simulatePoint(probe))));
    return simulations.evaluations > before;
  }
}
