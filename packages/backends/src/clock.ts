/** Seconds since an arbitrary start, as time limits are counted. */
export function secondsNow(): number {
  return performance.now() / 1000;
}
