/** Where a local solve begins: from a point alone, or with the multipliers of an earlier solve. */
import { type Box, clamp } from "../problem/problem.js";
import type { Margins } from "../reformulate/program/to-program.js";
import { Barrier } from "./barrier.js";
import type { SmoothProgram } from "./smooth-program.js";

/**
 * How far the variables and the rows' slacks are pushed inside their bounds, the first μ, and the first price of
 * missing a row. A low price lets the point cut across infeasible ground, and a high one keeps it near.
 */
const FAR = { variablePush: 1e-2, slackPush: 1e-2, mu: 0.1, price: 100 };
const NEAR = { variablePush: 1e-5, slackPush: 1e-4, mu: 1e-4, price: 1e3 };
/** The first price is divided by 1 + this times the root of the softness. */
const SOFTNESS_DISCOUNT = 100;
/** After a cold start, μ may rise to this many times the first. */
const MU_HEADROOM = 10;
/** A warm start takes μ and the push in proportion to what it must mend: its miss, and its other errors. */
const WARM_MU = { perMiss: 1e-2, perError: 1e-4, least: 1e-7, most: 1e-2 };
/** Its price is so many times the largest multiplier, and at least the second number. */
const WARM_PRICE = { factor: 4, least: 30 };

export interface Beginning {
  readonly box: Box;
  readonly start: Float64Array;
  readonly margins: Margins;
  readonly mu: number | undefined;
}

/** A surveyed barrier, and the most that its μ may become. */
export interface FirstIterate {
  readonly barrier: Barrier;
  readonly mostMu: number;
}

export function coldStart(
  program: SmoothProgram,
  { box, start, margins, mu }: Beginning,
  near: boolean,
  softness: number,
): FirstIterate | undefined {
  const style = near ? NEAR : FAR;
  const point = program.begin(box, start, { ...style, margins });
  if (!point) return undefined;
  const price = style.price / (1 + SOFTNESS_DISCOUNT * Math.sqrt(softness));
  const barrier = new Barrier(program, point, mu ?? style.mu, price);
  barrier.absorbResidual(barrier.mu);
  return { barrier, mostMu: MU_HEADROOM * barrier.mu };
}

/** `rates` are the unscaled multipliers, by the sources of the rows. */
export function warmStart(program: SmoothProgram, from: Beginning, rates: Float64Array): FirstIterate | undefined {
  const barrierFor = (mu: number): Barrier | undefined => {
    const point = program.begin(from.box, from.start, { variablePush: mu, slackPush: mu, margins: from.margins });
    if (!point) return undefined;
    const multipliers = new Float64Array(program.rowCount).map(
      (_, i) => rates[program.sources[i]] / program.ratePerMultiplier(i),
    );
    const largest = multipliers.reduce((most, y) => Math.max(most, Math.abs(y)), 0);
    const barrier = new Barrier(program, point, from.mu ?? mu, Math.max(WARM_PRICE.least, WARM_PRICE.factor * largest));
    barrier.absorbResidual(0);
    barrier.adopt(multipliers);
    return barrier;
  };
  const close = barrierFor(WARM_MU.least);
  const { perMiss, perError, least, most } = WARM_MU;
  const mu = close
    ? clamp(Math.max(perMiss * close.worstMiss, perError * close.optimalityError(0)), least, most)
    : most;
  const barrier = mu < MU_HEADROOM * least ? close : barrierFor(mu);
  return barrier && { barrier, mostMu: Math.max(barrier.mu, FAR.mu) };
}
