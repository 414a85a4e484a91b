/** A statement, as the owner of what its compiled code has computed and kept. */
export class Dependent {
  private resets: (() => void)[] = [];

  /** `name` is what the statement declares. `settled` has the names from which nothing is kept. */
  constructor(
    readonly name: string | undefined,
    private readonly settled: Set<string>,
  ) {}

  /** Call this on keeping a value. `reset` runs once, when data that the statement reads changes. */
  onChange(reset: () => void): void {
    this.resets.push(reset);
    if (this.settled.size > 0) this.settled.clear();
  }

  forget(): void {
    for (const reset of this.resets) reset();
    this.resets = [];
  }
}

/** Which statements read which names. */
export class Dependencies {
  private readonly settled = new Set<string>();
  current = new Dependent(undefined, this.settled);
  private readonly readers = new Map<string, Set<Dependent>>();
  private readonly declarers = new Map<string, Dependent>();

  startStatement(name: string | undefined): void {
    this.current = new Dependent(name, this.settled);
    if (name !== undefined) this.declarers.set(name, this.current);
  }

  read(name: string): void {
    if (name === this.current.name) return;
    this.readers.set(name, (this.readers.get(name) ?? new Set<Dependent>()).add(this.current));
  }

  isRead(name: string): boolean {
    return this.readers.has(name);
  }

  /** Forgets all that was computed from `name`, and no more, so that other random values stay as they were drawn. */
  change(name: string): void {
    if (this.settled.has(name)) return;
    this.settled.add(name);
    const stale = new Set([this.declarers.get(name)]);
    for (const dependent of stale) {
      dependent?.forget();
      if (dependent?.name === undefined) continue;
      for (const reader of this.readers.get(dependent.name) ?? []) stale.add(reader);
    }
  }
}
