/** Thrown through work that cannot stop and give a result, once time is up or the caller has asked to stop. */
export class Interrupted extends Error {}

/** The same, once black boxes may be called no more. The message says so in a result's words. */
export class OutOfEvaluations extends Interrupted {}

/** Seconds for a nonlinear model that is given no limit. */
export const NONLINEAR_TIME_LIMIT = 60;
/** Searches count their own effort, so that they repeat exactly. About this much of it takes a second. */
export const EFFORT_PER_SECOND = 1e9;
/** Seconds of work between two chances for timers and abort events to run. */
const YIELD_INTERVAL = 0.05;
/** A backend is told to stop this much before the limit at most: so many seconds, and such a share of it. */
const EARLY_STOP_SECONDS = 1.5;
const EARLY_STOP_SHARE = 0.12;

/** The time of one solve, in seconds, and the two things that end it early. */
export class Clock {
  private lastYield = 0;

  /** `startedAt` is a reading of `performance.now()`. */
  constructor(
    private readonly startedAt: number,
    public timeLimit: number,
    /** Whether the caller has asked to stop. */
    readonly shouldStop = (): boolean => false,
  ) {}

  get seconds(): number {
    return (performance.now() - this.startedAt) / 1000;
  }

  get remaining(): number {
    return Math.max(0, this.timeLimit - this.seconds);
  }

  /** Time is up, or the caller has asked to stop. */
  get interrupted(): boolean {
    return this.shouldStop() || this.remaining === 0;
  }

  readonly checkpoint = (): void => {
    if (this.interrupted) throw new Interrupted();
  };

  /** The time limit has been reached, or is so near that a backend has stopped for it. */
  get outOfTime(): boolean {
    return this.remaining <= Math.min(EARLY_STOP_SECONDS, EARLY_STOP_SHARE * this.timeLimit);
  }

  get isDueToPause(): boolean {
    return this.seconds - this.lastYield >= YIELD_INTERVAL;
  }

  /** Lets timers and abort events run, unless they did a moment ago. */
  async pause(): Promise<void> {
    if (!this.isDueToPause) return;
    await new Promise((resolve) => setTimeout(resolve, 0));
    this.lastYield = this.seconds;
  }
}
