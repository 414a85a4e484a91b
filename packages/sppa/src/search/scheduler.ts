import type { Search } from "./search.js";

/** A way of searching, which yields after each short step. */
export interface Method {
  readonly name: string;
  readonly steps: AsyncGenerator<unknown, unknown>;
  /** Its claim on the effort, against the others'. It may change as the search goes on. */
  share(): number;
}

interface Account {
  readonly method: Method;
  /** Effort spent, each part divided by the share at that time. The account that is furthest behind goes next. */
  clock: number;
  /** Rises when the method improves the incumbent, and wears off as it works. */
  favour: number;
}

/** Work after which a method has lost about two thirds of its favour. */
const FAVOUR_LASTS = 5e8;

/** Interleaves the methods, giving more to those that pay, until `done` or until none has a step left. */
export async function interleave(
  search: Search,
  methods: readonly Method[],
  done: (idleWork: number) => boolean,
): Promise<void> {
  const { run } = search;
  let accounts: Account[] = methods.map((method) => ({ method, clock: 0, favour: 0 }));
  let improvedAt = 0;
  while (accounts.length > 0 && !run.finished && !done(search.work - improvedAt)) {
    const account = accounts.reduce((first, other) => (other.clock < first.clock ? other : first));
    const [cutoff, workBefore] = [run.cutoff, search.work];
    const step = await account.method.steps.next();
    search.charge(1e4);
    const spent = search.work - workBefore;
    account.favour *= Math.exp(-spent / FAVOUR_LASTS);
    if (run.incumbent < cutoff) [account.favour, improvedAt] = [Math.min(3, account.favour + 1), search.work];
    account.clock += spent / (account.method.share() * (1 + account.favour));
    if (step.done) accounts = accounts.filter((other) => other !== account);
    await run.breathe();
  }
}
