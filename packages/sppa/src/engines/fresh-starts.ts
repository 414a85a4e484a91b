/**
 * The methods that improve a point all work from the best one, and can spend a whole solve in its valley. So once they
 * have stalled, a second search begins with no point at all. When that stalls too, the integers on which the two best
 * points agree are held, and the rest is searched (Rothberg, INFORMS Journal on Computing 19, 2007).
 */
import { startHeuristics } from "../heuristics/heuristics.js";
import { Part } from "../heuristics/parts/part.js";
import { Search } from "../heuristics/search.js";
import type { Tools } from "../heuristics/tools.js";
import type { LocalResult } from "../local/local-solver.js";
import { heldAt } from "../problem/problem.js";
import type { Method, Steps } from "../run/method.js";
import { takeTurns } from "./scheduler.js";
import { solvePart } from "./solve-part.js";

/** With fewer integers, the other methods see all there is. */
const FEWEST_INTEGERS = 12;
/** A search has stalled after this effort without a better point, and after this share of the effort until then. */
const STALL = { least: 7e8, share: 0.5 };
/** A second search may take this share of the effort so far to find its first point. */
const SHARE_FOR_FIRST_POINT = 0.3;
const CROSSING_EFFORT = 5e8;
/** Its claim on the effort is about twice that of the methods that have stalled. */
const SHARE = 6;

/** A search of the same problem that knows nothing of the other's points, and passes its own on. */
class Rival extends Search {
  constructor(private readonly whole: Search) {
    const { run, problem, random } = whole;
    const own = run.forPart(run.model, run.remaining, { seed: Math.floor(random() * 2 ** 31) });
    own.ledger.measureBy(run.ledger.yardstick);
    super(own, problem);
    this.hasTriedStart = true;
  }

  override get relaxed(): LocalResult | undefined {
    return this.whole.relaxed;
  }

  override offer(values: Float64Array): number | undefined {
    const before = this.best;
    const level = super.offer(values);
    if (this.best !== before) this.whole.offer(values);
    return level;
  }
}

/** Tells when a search has stalled. */
class Progress {
  private cutoff = Infinity;
  private improvedAt = 0;

  constructor(private readonly search: Search) {}

  hasStalled(): boolean {
    const { work, run } = this.search;
    if (run.ledger.incumbent < this.cutoff) {
      this.cutoff = run.ledger.cutoff;
      this.improvedAt = work;
    }
    return work - this.improvedAt > Math.max(STALL.least, STALL.share * this.improvedAt);
  }
}

async function cross(search: Search, best: Float64Array, other: Float64Array): Promise<void> {
  const agreed = search.integers.filter((column) => best[column] === other[column]);
  const box = heldAt(search.problem.box, agreed, best);
  if (agreed.length === search.integers.length || !search.propagator.tighten(box, Infinity, agreed)) return;
  const part = Part.within(search, box);
  await solvePart(part, CROSSING_EFFORT);
  search.charge(part.work);
}

async function* searchAfresh(search: Search, tools: Tools): Steps {
  if (search.integers.length < FEWEST_INTEGERS) return;
  const progress = new Progress(search);
  while (true) {
    while (!progress.hasStalled() || !search.best) yield "waiting";
    const rival = new Rival(search);
    const ownProgress = new Progress(rival);
    let charged = 0;
    for await (const _ of takeTurns(rival, startHeuristics(rival, tools, "afresh"))) {
      search.charge(rival.work - charged);
      charged = rival.work;
      // Once it leads, the first search takes over its point.
      const leads = rival.run.ledger.incumbent <= search.run.ledger.incumbent;
      if (leads || (ownProgress.hasStalled() && (rival.best || rival.work > SHARE_FOR_FIRST_POINT * search.work)))
        break;
      yield;
    }
    if (rival.best) await cross(search, search.best, rival.best);
    yield;
  }
}

export function freshStarts(search: Search, tools: Tools): Method {
  return { name: "fresh starts", steps: searchAfresh(search, tools), share: () => SHARE };
}
