import type { Search } from "../heuristics/search.js";

/** A method yields after each short step, and yields "waiting" when it has nothing to do until others get further. */
export type Steps = AsyncGenerator<"waiting" | undefined, void>;

export interface Method {
  readonly name: string;
  readonly steps: Steps;
  /** Its claim on the effort, against the others'. It may change as the search goes on. */
  share(): number;
  /** Its claim fades while it finds no better point. */
  readonly tires?: boolean;
  /** Effort that the others get first, since they may well finish without it. */
  readonly delay?: number;
}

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
const NAP = 1e7;

/**
 * Interleaves the methods, giving more to those that pay, until none has a step left, the run is `finished`, or
 * `done`, which is told the effort since the last better point.
 */
export async function interleave(
  search: Search,
  methods: readonly Method[],
  done: (idleWork: number) => boolean,
  finished = (): boolean => search.run.finished,
): Promise<void> {
  const { run } = search;
  let accounts: Account[] = methods.map((method) => ({ method, clock: method.delay ?? 0, favour: 0, barren: 0 }));
  let improvedAt = 0;
  while (accounts.length > 0 && !finished() && !done(search.work - improvedAt)) {
    const account = accounts.reduce((first, other) => (other.clock < first.clock ? other : first));
    const cutoff = run.ledger.cutoff;
    const workBefore = search.work;
    search.step = account.method.name;
    const step = await account.method.steps.next();
    search.charge(1e4);
    const spent = search.work - workBefore;
    account.favour *= Math.exp(-spent / FAVOUR_LASTS);
    account.barren += spent;
    if (run.ledger.incumbent < cutoff) {
      account.favour = Math.min(2, account.favour + 0.7);
      account.barren = 0;
      improvedAt = search.work;
    }
    const vigour = account.method.tires ? 0.3 + 0.7 * Math.exp(-account.barren / FAVOUR_LASTS) : 1;
    account.clock += step.value === "waiting" ? NAP : spent / (account.method.share() * (vigour + account.favour));
    if (step.done) accounts = accounts.filter((other) => other !== account);
    await run.breathe();
  }
}
