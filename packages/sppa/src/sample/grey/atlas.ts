/** Where each variable and each call's arguments range, and the fits that follow from the samples there. */
import type { BlackBox, ExternalFunctionExpression, Model, Random } from "@sppa/core";
import { windowAround } from "../../bounds/window.js";
import { modelPoint } from "../../problem/model-point.js";
import { type Box, clamp } from "../../problem/problem.js";
import type { Call, Reached } from "../../run/simulation/calls.js";
import type { Simulations } from "../../run/simulation/simulations.js";
import { columnsIn } from "../relations.js";
import { type Chart, type Fit, fitAround, fitEverywhere, type Sample } from "./fit.js";
import { Hull } from "./hull.js";

/** How far a window reaches along a variable with no bounds, against the size of its start value. */
export const WINDOW_REACH = 10;
/** A draw lies on each bound about this often, so that the hulls of the arguments reach their ends. */
const BOUND_CHANCE = 0.05;

/** A constant argument may be a mere label, so samples at its other values count as at least so many times as far away. */
const HELD_STRETCH = 8;

/** A black box with some number of arguments. All its calls share its samples. */
export class Sampled {
  readonly hull: Hull;
  /** The places in the model that call it. */
  siteCount = 0;
  private listed: { after: number; samples: Sample[] } | undefined;
  private latest: { count: number; fit: Fit } | undefined;

  constructor(
    private readonly simulations: Simulations,
    readonly fn: BlackBox,
    readonly arity: number,
  ) {
    this.hull = new Hull(arity);
  }

  get samples(): Sample[] {
    const { simulations, fn, arity } = this;
    if (this.listed?.after !== simulations.recorded)
      this.listed = {
        after: simulations.recorded,
        samples: simulations.samplesOf(fn).filter(({ args }) => args.length === arity),
      };
    return this.listed.samples;
  }

  get hasOnlyFailed(): boolean {
    const { samples } = this;
    return samples.length > 0 && samples.every(({ value }) => Number.isNaN(value));
  }

  get chart(): Chart {
    const { hull } = this;
    return {
      origin: hull.lower.map((low, axis) => (low + hull.upper[axis]) / 2 || 0),
      unit: hull.lower.map((_, axis) => hull.widthAlong(axis) || 1),
    };
  }

  get fit(): Fit {
    const { samples } = this;
    if (this.latest?.count !== samples.length)
      this.latest = { count: samples.length, fit: fitEverywhere(samples, this.chart) };
    return this.latest.fit;
  }

  /** Gives a test of the fit as it is now: its largest error at the samples that come later, over the range of all. */
  forecast(): () => number {
    const { value: predict, soundness = () => 1 } = this.fit;
    const count = this.samples.length;
    return () => {
      const { samples } = this;
      const values = new Hull(1);
      for (const { value } of samples) if (!Number.isNaN(value)) values.include([value]);
      const errorAt = ({ args, value }: Sample): number => {
        if (Number.isNaN(value) !== soundness(...args) < 0) return 1;
        return Math.abs(predict(...args) - value) / values.widthAlong(0) || 0;
      };
      return samples.slice(count).reduce((most, sample) => Math.max(most, errorAt(sample)), 0);
    };
  }
}

/** A place in the model where a black box is called. */
export interface Site {
  readonly sampled: Sampled;
  readonly hull: Hull;
  /** The variables in its arguments that can move. */
  readonly inputs: readonly number[];
  /** Some point did not lead to it: it is in a branch, or its arguments wait for other calls. */
  isConditional: boolean;
}

export class Atlas {
  readonly sites = new Map<ExternalFunctionExpression, Site>();
  readonly sampled: Sampled[] = [];
  /** Arithmetic so far in calling splines: a measure of effort that does not depend on the clock. */
  work = 0;
  /** The variables that some call reads, and that can move. */
  readonly inputs: readonly number[];
  /** The part of `box` in which the search looks first. It grows to hold every point that is visited. */
  readonly window: Box;

  /** `box` holds every feasible point. */
  constructor(
    readonly model: Model,
    readonly simulations: Simulations,
    readonly box: Box,
    centre: Float64Array,
    readonly checkpoint: () => void,
  ) {
    for (const node of simulations.survey.calls) {
      const inputs = [...columnsIn(node.args)].filter((column) => box.lower[column] < box.upper[column]);
      const sampled = this.sampledFor(node);
      sampled.siteCount++;
      this.sites.set(node, { sampled, hull: new Hull(sampled.arity), inputs, isConditional: false });
    }
    this.inputs = [...new Set([...this.sites.values()].flatMap((site) => site.inputs))];
    this.window = windowAround(box, [...centre.keys()], centre, WINDOW_REACH);
  }

  siteOf({ node }: Reached): Site {
    return this.sites.get(node) as Site;
  }

  /** The length by which steps of a variable are measured. */
  rangeOf(column: number): number {
    return this.window.upper[column] - this.window.lower[column];
  }

  /** The longest move of an input, as a share of its range. */
  distance(from: Float64Array, to: Float64Array): number {
    return this.inputs.reduce(
      (most, column) => Math.max(most, Math.abs(to[column] - from[column]) / this.rangeOf(column)),
      0,
    );
  }

  /** A point in the window, which meets the variables' declarations and need meet no constraint. */
  draw(random: Random): Float64Array {
    const values = this.window.lower.map((low, column) => {
      const share = clamp((1 + 2 * BOUND_CHANCE) * random() - BOUND_CHANCE, 0, 1);
      return share === 1 ? this.window.upper[column] : low + share * this.rangeOf(column);
    });
    return modelPoint(this.model, values);
  }

  /** The calls at a point, of which the ranges take note. */
  survey(point: Float64Array): Reached[] {
    const calls = this.simulations.callsAt(point);
    for (const call of calls) {
      const { hull, sampled } = this.siteOf(call);
      hull.include(call.args);
      sampled.hull.include(call.args);
    }
    const reached = new Set(calls.map(({ node }) => node));
    for (const [node, site] of this.sites) site.isConditional ||= !reached.has(node);
    for (const column of this.inputs) {
      this.window.lower[column] = Math.min(this.window.lower[column], point[column]);
      this.window.upper[column] = Math.max(this.window.upper[column], point[column]);
    }
    return calls;
  }

  /** Coordinates about a call, in which its site's arguments range over about 1. */
  chartAt(call: Reached): Chart {
    const { hull, sampled } = this.siteOf(call);
    const unitAlong = (value: number, axis: number): number =>
      hull.widthAlong(axis) ||
      sampled.hull.widthAlong(axis) / Math.max(HELD_STRETCH, sampled.siteCount) ||
      Math.max(1, Math.abs(value));
    return { origin: call.args, unit: call.args.map(unitAlong) };
  }

  fitsAround(calls: readonly Reached[], radius: number): Map<ExternalFunctionExpression, Fit> {
    const fitOf = (call: Reached): Fit => {
      this.checkpoint();
      return fitAround(this.siteOf(call).sampled.samples, this.chartAt(call), radius);
    };
    return new Map(calls.map((call) => [call.node, fitOf(call)]));
  }

  private sampledFor({ fn, args }: Pick<Call, "fn"> & { args: ArrayLike<unknown> }): Sampled {
    const known = this.sampled.find((other) => other.fn === fn && other.arity === args.length);
    if (!known) this.sampled.push(new Sampled(this.simulations, fn, args.length));
    return known ?? this.sampled[this.sampled.length - 1];
  }
}
