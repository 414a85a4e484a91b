/** The complete search of a discrete problem: for better points than the best, and from below for higher bounds. */
import { loadBounds } from "../../learn/load-bound.js";
import { type Prepared, searchable } from "../../learn/searchable.js";
import { type Answer, Solver } from "../../learn/solver.js";
import { opposite, withObjectiveAtMost } from "../../problem/discrete.js";
import { NONLINEAR_TIME_LIMIT } from "../../run/clock.js";
import type { Steps } from "../../run/method.js";
import type { Step } from "../../verify/ledger.js";
import type { Board } from "./board.js";
import { TURN_WORK } from "./effort.js";
import { watchWitness } from "./witnessed.js";

const LEARNING: Step = { name: "propagation with learning", evidence: "certified" };
const LOADS: Step = { name: "the load on a resource", evidence: "certified" };
/** A try at a higher bound may take so much work, and more for each view. Such tries come again after so many turns, and ever more seldom. */
const PROBE = { work: 1e6, perView: 500, turns: 600, growth: 10 };
/** A young search is built anew once the best point has left this share of the objective's range, since fewer tasks then meet. */
const REBUILD = { share: 0.2, mostConflicts: 1000 };

class Prover {
  readonly solver: Solver;
  readonly prepared: Prepared;
  isLost = false;
  /** Points above this are cut off for good, and those above `cap` only by an assumption. */
  private limit: number;
  private cap = Infinity;
  private readonly firstLimit: number;
  private followed = Infinity;

  /** The limit never falls below `leastLimit`. */
  constructor(
    private readonly board: Board,
    private readonly leastLimit: number,
  ) {
    this.limit = Math.max(board.record - 1, leastLimit);
    this.firstLimit = this.limit;
    this.prepared = searchable(withObjectiveAtMost(board.problem, this.limit), board.run.checkpoint);
    this.solver = new Solver(this.prepared, board.random);
    if (board.given) this.solver.follow(this.prepared.extend(board.given));
    board.chargeWork(this.prepared.work);
  }

  private get bound(): number {
    return this.solver.rootLow(this.board.problem.objective);
  }

  get isOutgrown(): boolean {
    const { limit, firstLimit, bound, solver } = this;
    return limit - bound < REBUILD.share * (firstLimit - bound) && solver.conflicts < REBUILD.mostConflicts;
  }

  private aimAt(wanted: number): void {
    const { board, solver } = this;
    const view = opposite(board.problem.objective);
    const limit = Math.max(board.record - 1, this.leastLimit);
    const cap = wanted < limit ? wanted : Infinity;
    if (limit < this.limit) solver.require({ view, bound: 0 - limit });
    if (cap !== this.cap) solver.assume(cap < Infinity ? [{ view, bound: 0 - cap }] : []);
    if (board.best && board.record < this.followed) solver.follow(this.prepared.extend(board.best));
    this.limit = limit;
    this.cap = cap;
    this.followed = board.record;
  }

  /** One turn of looking for a point that beats the record, and is no worse than `wanted`. */
  search(work: number, wanted = Infinity): Answer {
    const { board, solver } = this;
    this.aimAt(Math.min(wanted, board.record - 1));
    const before = solver.trail.work;
    const answer = solver.search(work);
    board.chargeWork(solver.trail.work - before);
    if (answer === "point") board.offer(solver.values);
    if (answer === "refused") solver.require({ view: board.problem.objective, bound: this.cap + 1 });
    this.isLost ||= answer === "lost";
    board.prove(LEARNING, Math.min(answer === "exhausted" ? Infinity : this.bound, this.limit + 1));
    return answer;
  }

  /** Bisects for the highest bound that a short search can prove. */
  *probe(): Generator<undefined> {
    for (let top = this.board.record - 1; this.bound < top; yield) {
      const middle = Math.floor((this.bound + top) / 2);
      let answer = this.search(TURN_WORK, middle);
      for (
        let left = PROBE.work + PROBE.perView * this.board.problem.low.length;
        answer === "paused" && left > 0;
        left -= TURN_WORK
      ) {
        yield;
        answer = this.search(TURN_WORK, middle);
      }
      if (answer === "exhausted" || answer === "lost") return;
      top = Math.min(answer === "refused" ? top : middle, this.board.record - 1);
    }
  }
}

function* boundByLoads(board: Board): Generator<undefined, number> {
  const { problem, record } = board;
  let last = { bound: problem.low[problem.objective], work: 0 };
  board.prove(LOADS, last.bound);
  yield;
  for (const next of problem.machines.length + problem.pools.length > 0
    ? loadBounds(problem, record, board.run.checkpoint)
    : []) {
    board.chargeWork(next.work - last.work);
    board.prove(LOADS, next.bound);
    last = next;
    yield;
  }
  return last.bound;
}

/** With a witness, whatever is learnt holds for points that are as good as that, and so can be checked against it. */
export async function* proving(board: Board): Steps {
  const witness = board.run.witness && watchWitness(board, board.run.witness);
  const bound = yield* boundByLoads(board);
  while (true) {
    const prover = new Prover(board, witness?.objective ?? -Infinity);
    prover.solver.require({ view: board.problem.objective, bound });
    witness?.watch(prover.prepared, prover.solver);
    let probeAt = 0;
    for (let turn = 0; turn === 0 || !prover.isOutgrown; turn++) {
      const answer = prover.search(TURN_WORK);
      witness?.requireKept(prover.solver);
      board.isSettled = answer === "exhausted";
      if (prover.isLost) {
        board.hasFailed ||= !board.best;
        // The other methods go on, and prove nothing.
        board.run.limitByDefault(Math.floor(board.run.seconds) + NONLINEAR_TIME_LIMIT);
        return;
      }
      yield;
      if (turn < probeAt || !board.best) continue;
      probeAt = PROBE.turns + PROBE.growth * turn;
      yield* prover.probe();
    }
  }
}
