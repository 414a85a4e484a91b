/** The problems and environments of a script. */
import { Domain } from "../../compile/domain.js";
import { compileEach } from "../../compile/indexing.js";
import type { Scope } from "../../compile/scope.js";
import type { Step } from "../../instantiate/context.js";
import { componentsOf } from "../../syntax/forms.js";
import type { Reference, Syntax } from "../../syntax/tree.js";
import { INITIAL_PROBLEM } from "../analysis/analyzer.js";
import type { CommandOf } from "../syntax/tree.js";
import { Options } from "./options.js";
import { type Listing, Problem } from "./problem.js";

/** Compiles a list whose items may each have an indexing, and then be several in parentheses. */
export function compileItems(scope: Scope, items: readonly Syntax[], compileItem: (item: Syntax) => Step): Step {
  const steps = items.map((item) =>
    item.kind === "each"
      ? compileEach(scope, item.indexing, () => compileItems(scope, componentsOf(item.body), compileItem), {
          changesData: true,
        })
      : compileItem(item),
  );
  return () => {
    for (const step of steps) step();
  };
}

interface Family {
  readonly domain: Domain;
  readonly options: Options;
  listingAt(position: number): Listing;
}

export class ProblemBook {
  current: Problem;
  readonly environments = new Map<string, Options>();
  private readonly families = new Map<string, Family>();
  /** By full name. They outlast a `redeclare`. */
  private readonly instances = new Map<string, Problem>();

  constructor(
    private readonly scope: Scope,
    options: Options,
  ) {
    this.current = new Problem(INITIAL_PROBLEM, options);
    this.instances.set(INITIAL_PROBLEM, this.current);
    this.environments.set(INITIAL_PROBLEM, options);
  }

  /** A new environment starts as a copy of the current one. */
  environment(name: string): Options {
    const options = this.environments.get(name) ?? new Options().copyFrom(this.current.options);
    this.environments.set(name, options);
    return options;
  }

  declare(statement: CommandOf<"problem">): void {
    const { scope } = this;
    const { name, members = [], environ } = statement;
    const domain = new Domain(scope, statement);
    const owner = scope.dependencies.current;
    const known = new Map<number, Listing>();
    let listing: Listing;
    const list = compileItems(scope, members, (item) => {
      const use = item as Reference;
      const { domain: entries } = scope.symbolOf(use);
      if (use.subscripts.length === 0) return () => listing.set(use.name, true);
      const locate = entries.locator(use);
      return () => {
        const listed = listing.get(use.name) ?? new Set<number>();
        listing.set(use.name, listed === true || listed.add(locate()));
      };
    });
    const listingAt = (position: number): Listing => {
      const earlier = known.get(position);
      if (earlier) return earlier;
      listing = new Map();
      domain.bind(position);
      list();
      known.set(position, listing);
      owner.onChange(() => known.clear(), known);
      return listing;
    };
    scope.symbols.set(name, { kind: "problem", name, span: statement, domain });
    this.families.set(name, { domain, options: this.environment(environ?.name ?? name), listingAt });
  }

  at(name: string, position: number): Problem {
    const { domain, options } = this.families.get(name) as Family;
    const fullName = domain.nameAt(position);
    const key = domain.space().tupleAt(position);
    const listing = (): Listing => {
      const family = this.families.get(name);
      const now = family?.domain.members().find(key, 0) ?? -1;
      return family && now >= 0 ? family.listingAt(now) : new Map();
    };
    const problem = this.instances.get(fullName) ?? new Problem(fullName, options, listing);
    this.instances.set(fullName, problem);
    return problem;
  }
}
