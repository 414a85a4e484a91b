import type { Diagnostic } from "@sppa/core";
import { folded } from "./cells.js";
import type { DataTarget } from "./supplied.js";

export interface Declared {
  readonly target: DataTarget;
  readonly isComputed: boolean;
  /** For each subscript, the name of the set that it alone runs over, if there is one. */
  readonly sets: readonly (string | undefined)[];
}

/** A model's sets and parameters, as tables and JSON files name them. */
export class Catalog {
  private readonly exact = new Map<string, Declared>();
  private readonly loose = new Map<string, Declared[]>();

  constructor(
    readonly all: readonly Declared[],
    readonly warn: (diagnostic: Diagnostic) => void,
  ) {
    for (const declared of all) {
      const { name } = declared.target;
      this.exact.set(name, declared);
      this.loose.set(folded(name), [...(this.loose.get(folded(name)) ?? []), declared]);
    }
  }

  /** The declaration with exactly this name, or else all that have it in another letter case. */
  matches(name: unknown, kind?: DataTarget["kind"]): Declared[] {
    if (typeof name !== "string") return [];
    const fits = ({ target }: Declared): boolean => kind === undefined || target.kind === kind;
    const exact = this.exact.get(name);
    return exact && fits(exact) ? [exact] : (this.loose.get(folded(name)) ?? []).filter(fits);
  }

  find(name: unknown, kind?: DataTarget["kind"]): Declared | undefined {
    const found = this.matches(name, kind);
    return found.length === 1 ? found[0] : undefined;
  }

  parameterNames(): string[] {
    return this.all.flatMap(({ target, isComputed }) => (target.kind === "param" && !isComputed ? target.name : []));
  }
}

/** Whether a heading such as `plant` or `city` stands for a set such as `PLANTS` or `Cities`. */
export function namesSet(heading: unknown, set: string | undefined): boolean {
  if (typeof heading !== "string" || set === undefined) return false;
  const word = folded(heading);
  const name = folded(set);
  return [word, `${word}s`, `${word}es`, word.replace(/y$/, "ies")].includes(name) || word === `${name}s`;
}

/** Whether a heading such as `plant` may stand for a set such as `P`. A member may begin so too. */
export function abbreviatesSet(heading: unknown, set: string | undefined): boolean {
  if (typeof heading !== "string" || set === undefined) return false;
  return /^\p{L}+$/u.test(heading) && folded(heading).startsWith(folded(set));
}
