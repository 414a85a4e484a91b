import type { Method } from "../run/method.js";
import type { Workspace } from "../verify/workspace.js";

type Shared = Pick<Workspace, "run" | "work" | "step" | "charge" | "exchange">;

interface Account {
  readonly method: Method;
  /** Effort spent, each part divided by the share at that time. The account that is furthest behind goes next. */
  clock: number;
  /** Rises when the method improves the incumbent, and wears off as it works. */
  favour: number;
  /** Effort since it last improved the incumbent. */
  barren: number;
}

/** Effort after which a method has lost about two thirds of its favour. */
const FAVOUR_LASTS = 5e8;
/** What a better point adds to a method's favour, and the most that it can have. Full vigour is 1. */
const FAVOUR_FOR_A_POINT = 0.7;
const MOST_FAVOUR = 2;
/** Of the vigour of a method that tires, this much stays and this much fades. */
const LASTING_VIGOUR = 0.3;
const FADING_VIGOUR = 0.7;
/** How far a method that has nothing to do is put back. */
const NAP = 1e7;
/** The effort of a turn itself, so that the count rises even where a step does nothing. */
const TURN_EFFORT = 1e4;

function bookTurn(account: Account, spent: number, improved: boolean): void {
  account.favour *= Math.exp(-spent / FAVOUR_LASTS);
  account.barren += spent;
  if (!improved) return;
  account.favour = Math.min(MOST_FAVOUR, account.favour + FAVOUR_FOR_A_POINT);
  account.barren = 0;
}

/** The method's claim on the effort as it stands now. */
function weightOf({ method, favour, barren }: Account): number {
  const vigour = method.tires ? LASTING_VIGOUR + FADING_VIGOUR * Math.exp(-barren / FAVOUR_LASTS) : 1;
  return method.share() * (vigour + favour);
}

/** Gives the methods turns, and more to those that pay, until none has a step left. Yields whether a turn found a better point. */
export async function* takeTurns(search: Shared, methods: readonly Method[]): AsyncGenerator<boolean, void> {
  const { run } = search;
  let accounts: Account[] = methods.map((method) => ({ method, clock: method.delay ?? 0, favour: 0, barren: 0 }));
  while (accounts.length > 0) {
    const account = accounts.reduce((first, other) => (other.clock < first.clock ? other : first));
    const cutoff = run.ledger.cutoff;
    const workBefore = search.work;
    search.step = account.method.name;
    const step = await account.method.steps.next();
    search.charge(TURN_EFFORT);
    const spent = search.work - workBefore;
    const improved = run.ledger.incumbent < cutoff;
    bookTurn(account, spent, improved);
    account.clock += step.value === "waiting" ? NAP : spent / weightOf(account);
    if (step.done) accounts = accounts.filter((other) => other !== account);
    yield improved;
  }
}

/** Lets the methods take turns until the run is `finished`, or `done`, which is told the effort since the last better point. */
export async function interleave(
  search: Shared,
  methods: readonly Method[],
  done: (idleWork: number) => boolean,
  finished = (): boolean => search.run.finished,
): Promise<void> {
  const turns = takeTurns(search, methods);
  let improvedAt = search.work;
  while (!finished() && !done(search.work - improvedAt)) {
    const turn = await turns.next();
    if (turn.done) return;
    await search.run.breathe();
    const { cutoff } = search.run.ledger;
    search.exchange?.();
    if (turn.value || (search.exchange && search.run.ledger.incumbent < cutoff)) improvedAt = search.work;
  }
}
