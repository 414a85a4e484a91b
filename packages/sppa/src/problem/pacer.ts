/** Some milliseconds of arithmetic. */
const WORK_PER_CHECKPOINT = 2e6;
/** Entering something in a list or a map, against one multiplication. */
export const LIST_WORK = 50;

/** Lets a long calculation look at the clock now and then, at next to no cost. */
export class Pacer {
  private work = 0;

  /** `checkpoint` throws once the solve must end. */
  constructor(private readonly checkpoint?: () => void) {}

  /** `work` is in arithmetic operations, roughly. */
  did(work: number): void {
    this.work += work;
    if (this.work < WORK_PER_CHECKPOINT) return;
    this.work = 0;
    this.checkpoint?.();
  }
}
