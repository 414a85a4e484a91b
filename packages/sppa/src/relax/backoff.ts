/** Failures in a row that are forgiven, and the most turns that a way sits out. */
const PATIENCE = 2;
const LONGEST_REST = 64;

/** A way that keeps failing is tried ever more rarely, until it works again. */
export class Backoff {
  private failures = 0;
  private rest = 0;

  /** Takes a turn. */
  isDue(): boolean {
    this.rest--;
    return this.rest < 0;
  }

  record(succeeded: boolean): void {
    this.failures = succeeded ? 0 : this.failures + 1;
    this.rest = this.failures > PATIENCE ? Math.min(LONGEST_REST, 2 ** (this.failures - PATIENCE)) : 0;
  }
}
