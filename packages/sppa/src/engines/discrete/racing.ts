/**
 * A linear relaxation bounds a long sum of costs far better than propagation does. So the backend gets a short try at
 * the model as a MILP, and then longer and longer ones: soon if it leads in the bound or in the points, and otherwise
 * seldom.
 */

import { EFFORT_PER_SECOND, Interrupted } from "../../run/clock.js";
import type { Method, Steps } from "../../run/method.js";
import type { Step } from "../../verify/ledger.js";
import type { Run } from "../../verify/run.js";
import { Settled, Task } from "../engine.js";
import type { Board } from "./board.js";

/** The seconds of the first try, and the factor by which each next one is longer. */
const TRY = { first: 0.7, growth: 4 };
/** Its claim on the effort, and the effort that the others get first. */
const SHARE = { leading: 6, trailing: 0.15 };
const DELAY = 2e8;
/** The part leaves a little of the gap, since the two ledgers measure in ways of their own. */
const GAP_SHARE = 0.9;
/** To lead in the bound, it must close this share of the gap. */
const LEAD = 0.2;

async function solveAsMilp(solve: (task: Task) => Promise<unknown>, part: Run): Promise<void> {
  try {
    await solve(new Task(part, "trial"));
  } catch (error) {
    if (!(error instanceof Settled || error instanceof Interrupted)) throw error;
  }
}

async function* tries(board: Board, standing: { leads: boolean }): Steps {
  const { run } = board;
  const { ledger, backend } = run;
  const step: Step = { name: `the branch and bound of ${backend.name}`, evidence: "trusted" };
  const [{ solve }] = await Promise.all([import("../mixed-integer.js"), import("../prepare-problem.js")]);
  for (let seconds = TRY.first; ; seconds *= TRY.growth) {
    board.tellLedger();
    const { bound, incumbent } = ledger;
    const part = run.fork(run.settings.seed, GAP_SHARE);
    part.timeLimit = Math.min(seconds, part.timeLimit);
    await solveAsMilp(solve, part);
    board.charge(EFFORT_PER_SECOND * seconds);
    if (part.ledger.point) board.takeUp(part.ledger.point);
    board.tellLedger();
    if (part.ledger.warnings.length > 0) return;
    ledger.raiseBound(step, ledger.levelOf({ ...part.ledger.yardstick, level: part.ledger.bound }));
    // A first try may go on starting the backend.
    const hasSpoken = part.ledger.bound > -Infinity;
    standing.leads =
      ledger.incumbent < incumbent ||
      ledger.bound - bound > LEAD * (ledger.incumbent - bound) ||
      (seconds > TRY.first ? ledger.bound > bound : part.iterations > 0 && !hasSpoken);
    // A model that takes this long to write out is too large for it.
    if (part.iterations === 0 && seconds > TRY.first) return;
    yield;
  }
}

export function racing(board: Board): Method {
  const standing = { leads: true };
  const share = (): number => (standing.leads ? SHARE.leading : SHARE.trailing);
  return { name: board.run.backend.name, steps: tries(board, standing), share, delay: DELAY };
}
