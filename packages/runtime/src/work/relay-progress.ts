import type { Progress, Solution } from "@sppa/driver";
import type { Standing } from "../outcome.js";

/** Seconds that may go to sending incumbents, beyond `SHARE` of the time so far. */
const ALLOWANCE = 0.5;
const SHARE = 0.1;

/** Naming the values of a huge model is slow, so an incumbent waits while that has had more than its share of the time. */
export function relayProgress(
  sendIncumbent: (incumbent: Solution) => void,
  sendStanding: (standing: Standing) => void,
): (progress: Progress) => void {
  let waiting: Solution | undefined;
  let spent = 0;
  return ({ incumbent, ...standing }) => {
    waiting = incumbent ?? waiting;
    if (waiting && spent <= ALLOWANCE + SHARE * standing.seconds) {
      const before = performance.now();
      sendIncumbent(waiting);
      waiting = undefined;
      spent += (performance.now() - before) / 1000;
    }
    sendStanding(standing);
  };
}
