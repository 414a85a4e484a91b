/**
 * Several threads at one model. Each has the whole problem and every method, but the owner leans to the methods that
 * prove, and its helpers, with seeds of their own, to those that find points. What a helper finds is only a proposal,
 * which goes through the owner's ledger and from there to the other helpers.
 */
import type { Method } from "../../run/method.js";
import type { Line, News } from "../../run/threads.js";
import type { Step } from "../../verify/ledger.js";
import type { Run } from "../../verify/run.js";

/** A method keeps this much of its claim on the effort where another thread leans to it. */
const SHARE_BESIDE_OTHERS = 0.2;
/** Seconds between two messages that bring only a bound. */
const BOUND_INTERVAL = 0.05;

/** An engine's search, as far as the team needs it. */
export interface Seat {
  /** The best point, in the columns of the problem. */
  best?(): Float64Array | undefined;
  /** Offers another thread's point to the search, and so to the ledger. */
  takeUp(point: Float64Array, values: Float64Array | undefined): void;
}

class Partner {
  readonly inbox: News[] = [];
  /** It has begun to search, and has not ended. */
  isAtWork = false;

  constructor(
    readonly line: Line,
    readonly step: Step,
    run: Run,
  ) {
    line.listen(
      (news) => {
        this.isAtWork = true;
        this.inbox.push(news);
      },
      (failure) => {
        this.isAtWork = false;
        if (failure) run.model.warnings.push({ message: `the solve went on without ${step.name}: ${failure}` });
      },
    );
  }
}

export class Team {
  private readonly partners: Partner[];
  private seat: Seat | undefined;
  private told = { incumbent: Infinity, bound: -Infinity, doubts: 0, seconds: -Infinity };

  constructor(
    private readonly run: Run,
    lines: readonly Line[],
    readonly isOwner: boolean,
  ) {
    const stepOf = (at: number): Step => ({ name: `thread ${isOwner ? at + 2 : 1}`, evidence: "certified" });
    this.partners = lines.map((line, at) => new Partner(line, stepOf(at), run));
  }

  /** The methods, with the claims that they have on this thread. */
  divide(seat: Seat, finders: readonly Method[], provers: readonly Method[]): Method[] {
    this.seat = seat;
    if (!this.isOwner) this.partners[0].line.send({});
    const isCovered = (): boolean => !this.isOwner || this.partners.some(({ isAtWork }) => isAtWork);
    const lessened = (method: Method): Method => ({
      ...method,
      share: () => method.share() * (isCovered() ? SHARE_BESIDE_OTHERS : 1),
    });
    return this.isOwner ? [...finders.map(lessened), ...provers] : [...finders, ...provers.map(lessened)];
  }

  /** Between two steps. */
  readonly exchange = (): void => {
    for (const { inbox, step } of this.partners) this.takeIn(inbox.splice(0), step);
    this.tell();
  };

  async close(): Promise<void> {
    // Messages that arrived during the last step are read between tasks.
    if (this.isOwner && !this.run.ledger.verdict) await new Promise((resolve) => setTimeout(resolve, 1));
    this.told.seconds = -Infinity;
    try {
      if (this.seat && !(this.isOwner && this.run.ledger.verdict)) this.exchange();
    } finally {
      for (const { line } of this.partners) line.end();
    }
  }

  private takeIn(news: readonly News[], step: Step): void {
    const { ledger } = this.run;
    const { point, values } = news.findLast((each) => each.point) ?? {};
    if (point) this.seat?.takeUp(point, values);
    for (const { bound, doubts } of news) {
      if (bound) ledger.raiseBound(step, ledger.levelOf(bound));
      if (!doubts) continue;
      // The threads share a reformulation, so the fault may be in any of their bounds.
      ledger.warnings.push(...doubts);
      ledger.barEveryStep();
    }
  }

  /** Bounds go only to the owner, so that each has one source there. */
  private tell(): void {
    const { run, told, isOwner } = this;
    const { incumbent, point, bound: level, yardstick, warnings, verdict } = run.ledger;
    const { scale, constant, constantError } = yardstick;
    const hasPoint = incumbent < told.incumbent;
    const hasDoubts = !isOwner && warnings.length > told.doubts;
    const isBoundDue = verdict !== undefined || run.seconds - told.seconds >= BOUND_INTERVAL;
    const hasBound = !isOwner && level > told.bound && isBoundDue;
    if (!hasPoint && !hasBound && !hasDoubts) return;
    const news = {
      ...(hasPoint && { point, values: this.seat?.best?.() }),
      ...(hasBound && { bound: { level, scale, constant, constantError } }),
      ...(hasDoubts && { doubts: warnings.slice(told.doubts) }),
    };
    for (const { line } of this.partners) line.send(news);
    this.told = { incumbent, bound: hasBound ? level : told.bound, doubts: warnings.length, seconds: run.seconds };
  }
}
