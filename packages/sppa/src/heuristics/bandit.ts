import type { Random } from "@sppa/core";

/** Chooses among ways to do a step, in proportion to the square of what each has yielded for its effort. */
export class Bandit<Arm> {
  private readonly rewards: number[];
  private readonly efforts: number[];
  private pulls = 0;

  constructor(
    readonly arms: readonly Arm[],
    private readonly random: Random,
  ) {
    this.rewards = arms.map(() => 0);
    this.efforts = arms.map(() => 0);
  }

  /** Each arm starts with one success at the average effort, so that none is given up after little trial. */
  pick(): Arm {
    const average = this.efforts.reduce((total, effort) => total + effort, 1) / Math.max(1, this.pulls);
    const weights = this.rewards.map((reward, k) => ((reward + 1) / (this.efforts[k] + average)) ** 2);
    let left = this.random() * weights.reduce((total, weight) => total + weight);
    for (const [k, weight] of weights.entries()) {
      left -= weight;
      if (left < 0) return this.arms[k];
    }
    return this.arms[0];
  }

  record(arm: Arm, reward: number, effort: number): void {
    const k = this.arms.indexOf(arm);
    this.rewards[k] += reward;
    this.efforts[k] += effort;
    this.pulls++;
  }
}
