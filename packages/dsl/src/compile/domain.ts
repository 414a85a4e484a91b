import { didYouMean, formatLiteral, formatName, type IndexSpace, type Member, SCALAR } from "@sppa/core";
import { MAX_MEMBERS } from "../limits.js";
import { type MemberSet, ProductSet, readTuple, singleFactorsOf } from "../sets/member-set.js";
import type { Heading, Name, Syntax, SyntaxOf } from "../syntax/tree.js";
import { tupleText, withCommas } from "../wording.js";
import type { Dependent } from "./dependencies.js";
import { Indexing } from "./indexing.js";
import type { Dummy, Scope } from "./scope.js";
import { compileMember, tupleBuilder } from "./typed.js";

const NO_SUBSCRIPTS = new ProductSet([]);
/** Comparing a word with more members than this would hold up the error. */
const MAX_SUGGESTED = 50_000;

/** What may have been meant by a member that `set` lacks. */
function hintFor(member: Member, set: MemberSet): string {
  const otherType = typeof member === "number" ? String(member) : Number(member);
  if (set.find([otherType], 0) >= 0) return `, which has ${formatLiteral(otherType)}`;
  if (typeof member === "number" || set.size > MAX_SUGGESTED) return "";
  const members = Array.from({ length: set.size }, (_, position) => set.at(position, 0));
  return didYouMean(
    member,
    members.filter((each) => typeof each === "string"),
  );
}

function isDummy(syntax: Syntax): syntax is SyntaxOf<"reference"> {
  return syntax.kind === "reference" && syntax.binding?.kind === "index";
}

const SINGLE: Member[] = [""];

/** In a product of `factors`, or −1. Most dummies go through the very set that they index, and so need no search. */
function positionIn(factors: readonly MemberSet[], dummies: readonly Dummy[]): number {
  let position = 0;
  for (let k = 0; k < dummies.length; k++) {
    const set = factors[k];
    const { size } = set;
    let { value, position: found } = dummies[k];
    if (found >= size || set.at(found, 0) !== value) {
      SINGLE[0] = value;
      found = set.find(SINGLE, 0);
      if (found < 0) return -1;
    }
    position = position * size + found;
  }
  return position;
}

function spaceOf(members: MemberSet): IndexSpace {
  const { size, dimension } = members;
  return {
    size,
    dimension,
    factors: members instanceof ProductSet ? members.factors.map(spaceOf) : undefined,
    tupleAt: (position) => readTuple(members, position),
    positionOf: (tuple) => (tuple.length === dimension ? members.find(tuple, 0) : -1),
  };
}

/** The name of each subscript's set, or else of its index. Names that repeat are numbered. */
function headingsOf({ entries }: Indexing): string[] {
  const names = entries.flatMap(({ dummies, setName }) =>
    dummies.map(({ index }) => (dummies.length > 1 ? (index?.name ?? setName) : (setName ?? index?.name)) ?? "index"),
  );
  const isRepeated = (name: string): boolean => names.indexOf(name) !== names.lastIndexOf(name);
  return names.map((name, at) => (isRepeated(name) ? `${name}${at + 1}` : name));
}

/** The subscripts of a declared name. Each tuple has a position, by which the name's entries are stored. */
export class Domain {
  readonly indexing: Indexing | undefined;
  readonly arity: number;
  private readonly dummies: readonly Dummy[];
  private readonly owner: Dependent;
  private known: MemberSet | undefined;
  /** Of `known`, if it has a set for each subscript. */
  private factors: readonly MemberSet[] | undefined;

  constructor(
    private readonly scope: Scope,
    private readonly heading: Heading,
  ) {
    const { compiled, owner } = scope.dependencies.part(
      () => heading.indexing && new Indexing(scope, heading.indexing),
    );
    this.indexing = compiled;
    this.dummies = this.indexing?.dummies ?? [];
    this.arity = this.dummies.length;
    this.owner = owner;
  }

  members(): MemberSet {
    if (this.known) return this.known;
    const members = this.listMembers();
    if (members.size > Number.MAX_SAFE_INTEGER) throw this.tooLarge(members.size, Number.MAX_SAFE_INTEGER);
    this.known = members;
    this.factors = singleFactorsOf(members);
    if (this.indexing) {
      this.owner.onChange(() => {
        this.known = undefined;
        this.factors = undefined;
      });
    }
    return members;
  }

  /** The domain of a name whose every entry is made. */
  space(): IndexSpace {
    if (!this.indexing) return SCALAR;
    const members = this.members();
    if (members.size > MAX_MEMBERS) throw this.tooLarge(members.size, MAX_MEMBERS);
    return { ...spaceOf(members), headings: headingsOf(this.indexing) };
  }

  /** Gives the declaration's dummies the subscripts at `position`. */
  bind(position: number): void {
    const members = this.members();
    const { dummies, factors } = this;
    if (factors === undefined) {
      for (let k = 0; k < dummies.length; k++) dummies[k].value = members.at(position, k);
      return;
    }
    for (let k = dummies.length - 1, rest = position; k >= 0; k--) {
      const { size } = factors[k];
      const higher = Math.floor(rest / size);
      dummies[k].position = rest - higher * size;
      dummies[k].value = factors[k].at(dummies[k].position, 0);
      rest = higher;
    }
  }

  /** Runs `turn` with the dummies at each entry. `innerLoops` are those that each turn goes through. */
  visit(turn: (position: number) => void, innerLoops: readonly Indexing[] = []): void {
    const { scope, heading } = this;
    const { size } = this.members();
    if (this.indexing) this.indexing.innerLoops = innerLoops;
    const loop = this.indexing?.counted() ?? { error: (message: string) => scope.source.error(heading, message) };
    scope.effort.repeat(loop, size, (position) => {
      this.bind(position);
      turn(position);
      return false;
    });
  }

  nameAt(position: number): string {
    return formatName(this.heading.name, readTuple(this.members(), position));
  }

  /** A closure that gives the position which a reference selects. */
  locator(use: Name & { readonly subscripts: readonly Syntax[] }): () => number {
    if (this.indexing === undefined) return () => 0;
    const subscripts = tupleBuilder(use.subscripts.map((subscript) => compileMember(this.scope, subscript)));
    const search = (): number => {
      const members = this.known ?? this.members();
      const tuple = subscripts();
      const position = members.find(tuple, 0);
      if (position < 0) throw this.scope.error(use, this.explainAbsence([...tuple]).message);
      return position;
    };
    if (!use.subscripts.every(isDummy)) return search;
    const dummies = use.subscripts.map((subscript) => this.scope.useDummy(subscript));
    return () => {
      const position = this.factors ? positionIn(this.factors, dummies) : -1;
      return position < 0 ? search() : position;
    };
  }

  /** Why a tuple is not in the domain, and the subscript that is to blame, if one is. */
  explainAbsence(tuple: readonly Member[]): { message: string; stranger?: Member } {
    const absent = `${formatName(this.heading.name, tuple)} does not exist`;
    let offset = 0;
    for (const { isInvariant, set, span, dummies } of this.indexing?.entries ?? []) {
      const part = tuple.slice(offset, offset + dummies.length);
      offset += dummies.length;
      if (!isInvariant || set().find(part, 0) >= 0) continue;
      const message = `${absent}: ${tupleText(part)} is not in ${this.scope.source.quote(span)}`;
      return part.length === 1 ? { message: message + hintFor(part[0], set()), stranger: part[0] } : { message };
    }
    return { message: `${absent}: the declaration of ${this.heading.name} leaves it out` };
  }

  private listMembers(): MemberSet {
    try {
      return this.indexing?.members() ?? NO_SUBSCRIPTS;
    } catch (error) {
      throw this.scope.placeFault(this.heading, error);
    }
  }

  private tooLarge(size: number, limit: number): Error {
    const counts = `${withCommas(size)} entries; the limit is ${withCommas(limit)}`;
    return this.scope.error(this.heading, `${this.heading.name} would have ${counts}`);
  }
}
