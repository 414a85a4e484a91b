import type { Barrier } from "./barrier.js";

/** A row pays if its elastic is this many times what the barrier alone would make it, and more than rounding. */
const PAYING = { timesCentral: 30, least: 1e-9 };
/** Its multiplier must also be within this share of the price. */
const NEAR_PRICE = 0.1;
const RAISE = 10;
const HIGHEST_PRICE = 1e10;
/** A raise is in vain if it leaves this share of the miss. So many in a row, up to this price, show a local minimum. */
const VAIN = { share: 0.8, raises: 2, price: 1e5 };
/** So many steps that leave this share of the miss are as telling as a solved barrier problem. */
const STAGNANT = { steps: 15, share: 0.9 };
/** The objective is outbidding the rows once they are missed by so many times the miss at the start, or at the last alarm. */
const ALARM = { first: 10, next: 2 };

/** Raises the price of the elastics while rows stay missed, and tells when that no longer helps. */
export class Pricing {
  private missAtRaise = Infinity;
  private vainRaises = 0;
  private missToBeat = Infinity;
  private stepsWithoutGain = 0;
  private alarm: number;

  /** The barrier must have surveyed its start. */
  constructor(private readonly barrier: Barrier) {
    this.alarm = ALARM.first * Math.max(1, barrier.totalMiss);
  }

  /** Whether some row would rather pay than hold. */
  get isPaying(): boolean {
    const { point, elastics, elasticDuals, mu, worstMiss } = this.barrier;
    if (worstMiss <= PAYING.least) return false;
    const { count, from, price } = elastics;
    const least = Math.max(PAYING.least, (PAYING.timesCentral * mu) / price);
    for (let e = 0; e < count; e++) if (point[from + e] > least && elasticDuals[e] < NEAR_PRICE * price) return true;
    return false;
  }

  /** Whether rows pay, and many steps have not lowered the miss. To be asked once for each iterate. */
  isStagnant(): boolean {
    const { totalMiss } = this.barrier;
    const hasGained = totalMiss < STAGNANT.share * this.missToBeat;
    if (hasGained || !this.isPaying) {
      this.missToBeat = hasGained ? totalMiss : Infinity;
      this.stepsWithoutGain = 0;
    }
    return this.stepsWithoutGain++ >= STAGNANT.steps;
  }

  /** Raises the price at once if the point is running away from the rows. */
  checkFlight(): void {
    const { totalMiss, elastics } = this.barrier;
    if (totalMiss <= this.alarm || elastics.price >= HIGHEST_PRICE || !this.isPaying) return;
    this.alarm = ALARM.next * totalMiss;
    this.raise();
  }

  /** For a barrier problem, solved or stagnant, in which rows pay. False if they are as near to holding as they get from here. */
  insist(): boolean {
    const { totalMiss, elastics } = this.barrier;
    this.vainRaises = totalMiss > VAIN.share * this.missAtRaise ? this.vainRaises + 1 : 0;
    this.missAtRaise = totalMiss;
    if (elastics.price >= (this.vainRaises >= VAIN.raises ? VAIN.price : HIGHEST_PRICE)) return false;
    this.raise();
    return true;
  }

  private raise(): void {
    const { elastics, elasticDuals } = this.barrier;
    for (let e = 0; e < elastics.count; e++) elasticDuals[e] += (RAISE - 1) * elastics.price;
    elastics.price *= RAISE;
    this.stepsWithoutGain = 0;
    this.barrier.refresh();
  }
}
