/** A statement or a part of one, as the owner of what its compiled code has computed and kept. */
export class Dependent {
  private resets = new Map<object, () => void>();

  /** `name` is what the statement declares. `settled` has the names from which nothing is kept. */
  constructor(
    readonly name: string | undefined,
    private readonly settled: Set<string>,
  ) {}

  /** Call this on keeping a value. `reset` runs once, when data that the owner reads changes. A `keeper` has only one. */
  onChange(reset: () => void, keeper: object = reset): void {
    this.resets.set(keeper, reset);
    if (this.settled.size > 0) this.settled.clear();
  }

  forget(): void {
    const { resets } = this;
    if (resets.size === 0) return;
    this.resets = new Map();
    for (const reset of resets.values()) reset();
  }
}

/** Which statements, and which of their parts, read which names. */
export class Dependencies {
  private readonly settled = new Set<string>();
  current = new Dependent(undefined, this.settled);
  private readonly openParts: Dependent[] = [];
  private readonly readers = new Map<string, Set<Dependent>>();
  private readonly declarers = new Map<string, Dependent>();
  private lent: [Set<Dependent>, Dependent[]][] | undefined;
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

  /** Compiles something that belongs to the declaration of `name`, which need not be that of any statement. */
  actingFor<T>(name: string, compile: () => T): T {
    const { current } = this;
    this.current = this.declarers.get(name) ?? new Dependent(name, this.settled);
    this.declarers.set(name, this.current);
    try {
      return compile();
    } finally {
      this.current = current;
    }
  }

  /** Compiles a command that runs once. After `release`, changes no longer cost it a visit. */
  temporarily<T>(compile: () => T): { value: T; release: () => void } {
    const lent: NonNullable<Dependencies["lent"]> = [];
    const release = (): void => {
      for (const [readers, dependents] of lent) for (const dependent of dependents) readers.delete(dependent);
    };
    this.lent = lent;
    try {
      return { value: compile(), release };
    } finally {
      this.lent = undefined;
    }
  }

  read(name: string): void {
    if (name !== this.current.name) this.readElsewhere.add(name);
    const readers = this.readers.get(name) ?? new Set<Dependent>();
    this.readers.set(name, readers.add(this.current));
    for (const part of this.openParts) readers.add(part);
    this.lent?.push([readers, [this.current, ...this.openParts]]);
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
