/** A statement or a part of one, as the owner of what its compiled code has computed and kept. */
export class Dependent {
  private resets: (() => void)[] = [];

  /** `name` is what the statement declares. `settled` has the names from which nothing is kept. */
  constructor(
    readonly name: string | undefined,
    private readonly settled: Set<string>,
  ) {}

  /** Call this on keeping a value. `reset` runs once, when data that the owner reads changes. */
  onChange(reset: () => void): void {
    this.resets.push(reset);
    if (this.settled.size > 0) this.settled.clear();
  }

  forget(): void {
    for (const reset of this.resets) reset();
    this.resets = [];
  }
}

/** Which statements, and which of their parts, read which names. */
export class Dependencies {
  private readonly settled = new Set<string>();
  current = new Dependent(undefined, this.settled);
  private readonly openParts: Dependent[] = [];
  private readonly readers = new Map<string, Set<Dependent>>();
  private readonly declarers = new Map<string, Dependent>();
  private readonly readElsewhere = new Set<string>();

  startStatement(name: string | undefined): void {
    this.current = new Dependent(name, this.settled);
    this.openParts.length = 0;
    if (name !== undefined) this.declarers.set(name, this.current);
  }

  /** Compiles a part of the statement whose value outlasts a change to what only the other parts read. */
  part<T>(compile: () => T): { compiled: T; owner: Dependent } {
    const owner = new Dependent(undefined, this.settled);
    this.openParts.push(owner);
    const compiled = compile();
    this.openParts.pop();
    return { compiled, owner };
  }

  read(name: string): void {
    if (name !== this.current.name) this.readElsewhere.add(name);
    const readers = this.readers.get(name) ?? new Set<Dependent>();
    this.readers.set(name, readers.add(this.current));
    for (const part of this.openParts) readers.add(part);
  }

  isRead(name: string): boolean {
    return this.readElsewhere.has(name);
  }

  /** Forgets the entries of `name` and all that was computed from them. */
  change(name: string): void {
    this.declarers.get(name)?.forget();
    this.forgetReaders(name);
  }

  /** Forgets all that was computed from `name`, and no more, so that other random values stay as they were drawn. */
  forgetReaders(name: string): void {
    if (this.settled.has(name)) return;
    this.settled.add(name);
    const stale = new Set(this.readers.get(name));
    for (const dependent of stale) {
      dependent.forget();
      if (dependent.name === undefined) continue;
      for (const reader of this.readers.get(dependent.name) ?? []) stale.add(reader);
    }
  }
}
