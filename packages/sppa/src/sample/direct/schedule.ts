/**
 * Shares the simulations among the methods. Each has a clock that runs with the calls that it spends, and the one
 * whose clock is furthest behind goes next. The clock runs slower for a method that has lately gained the most.
 */
import { cheapest } from "./algebra.js";
import type { Method } from "./method.js";

/** The most successful method gets this many times its appetite. */
const SUCCESS_BOOST = 8;
/** Gains below this, in scales of the objective for each call, are last digits and earn little. */
const NEGLIGIBLE_RATE = 1e-7;
/** What a turn leaves of the memory of the method's earlier turns. */
const MEMORY = 0.4;

interface Account {
  readonly method: Method;
  debt: number;
  gain: number;
  calls: number;
}

export class Schedule {
  private readonly accounts: Account[];

  /** `delays` are the calls by which each begins late. */
  constructor(
    methods: readonly Method[],
    private readonly size: number,
  ) {
    this.accounts = methods.map((method, k) => ({ method, gain: 0, calls: 0, debt: k * 0.4 * (size + 1) }));
  }

  private weights(): number[] {
    const appetites = this.accounts.map(({ method }) => method.appetite());
    const rates = this.accounts.map(({ gain, calls }, k) => (appetites[k] > 0.4 ? gain / (calls + 1) : 0));
    const greatest = Math.max(NEGLIGIBLE_RATE, ...rates);
    return appetites.map((appetite, k) => appetite * (1 + SUCCESS_BOOST * (rates[k] / greatest) ** 0.5));
  }

  next(): Method | undefined {
    const weights = this.weights();
    const wait = (k: number): number => (weights[k] > 0 ? this.accounts[k].debt / weights[k] : Infinity);
    const chosen = cheapest(this.accounts.keys(), wait);
    if (chosen === undefined) return undefined;
    const elapsed = wait(chosen);
    for (const [k, account] of this.accounts.entries()) account.debt = Math.max(0, account.debt - elapsed * weights[k]);
    return this.accounts[chosen].method;
  }

  record(method: Method, gain: number, calls: number): void {
    for (const account of this.accounts) {
      account.gain *= Math.exp(-calls / (30 * (this.size + 1)));
      if (account.method !== method) continue;
      account.gain = MEMORY * account.gain + gain;
      account.calls = MEMORY * account.calls + calls;
      account.debt += calls || this.size + 1;
    }
  }
}
