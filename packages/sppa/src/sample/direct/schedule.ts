/**
 * Shares the calls among the methods, as in stride scheduling. A method owes the calls of its last turn, all pay off
 * their debts at the rates of their weights, and the first to be free goes next. A weight is the method's appetite,
 * raised by its recent gain for each call against that of the most successful method.
 */
import { cheapest } from "./algebra.js";
import type { Method } from "./method.js";

/** The most successful method gets its appetite so many times more. */
const SUCCESS_BOOST = 8;
/** Gains below this, in scales of the objective for each call, are last digits and earn little. */
const NEGLIGIBLE_RATE = 1e-5;
/** What a turn leaves of the memory of the method's earlier turns. */
const MEMORY = 0.15;
/** All gains fade by a factor of e over so many calls for each axis. */
const FADING_CALLS_PER_AXIS = 30;
/** Each method begins with so many calls for each axis more debt than the one before. */
const DELAY_PER_AXIS = 0.4;

interface Account {
  readonly method: Method;
  debt: number;
  gain: number;
  calls: number;
}

export class Schedule {
  private readonly accounts: readonly Account[];

  constructor(
    methods: readonly Method[],
    private readonly size: number,
  ) {
    this.accounts = methods.map((method, k) => ({ method, debt: k * DELAY_PER_AXIS * (size + 1), gain: 0, calls: 0 }));
  }

  private weights(): number[] {
    const appetites = this.accounts.map(({ method }) => method.appetite());
    const rates = this.accounts.map(({ gain, calls }, k) => (appetites[k] > 0 ? gain / (calls + 1) : 0));
    const greatest = Math.max(NEGLIGIBLE_RATE, ...rates);
    return appetites.map((appetite, k) => appetite * (1 + SUCCESS_BOOST * Math.sqrt(rates[k] / greatest || 0)));
  }

  next(): Method | undefined {
    const weights = this.weights();
    const waitOf = (k: number): number => (weights[k] > 0 ? this.accounts[k].debt / weights[k] : Infinity);
    const chosen = cheapest(this.accounts.keys(), waitOf);
    if (chosen === undefined) return undefined;
    const elapsed = waitOf(chosen);
    for (const [k, account] of this.accounts.entries()) account.debt = Math.max(0, account.debt - elapsed * weights[k]);
    return this.accounts[chosen].method;
  }

  /** A turn that measured nothing is charged all the same, so that the others get theirs. */
  record(method: Method, gain: number, calls: number): void {
    for (const account of this.accounts) {
      account.gain *= Math.exp(-calls / (FADING_CALLS_PER_AXIS * (this.size + 1)));
      if (account.method !== method) continue;
      account.gain = MEMORY * account.gain + Math.min(1, gain);
      account.calls = MEMORY * account.calls + calls;
      account.debt += calls || this.size + 1;
    }
  }
}
