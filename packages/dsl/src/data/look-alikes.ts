import { formatMember, type Member } from "@sppa/core";
import { folded } from "./cells.js";

/** Watches a column of members for one that is typed in two ways, as `north` and `North.` are. */
export class LookAlikes {
  private readonly seen = new Set<string>();
  private readonly spellings = new Map<string, string>();
  private hasFound = false;

  /** A warning for the first member that looks like an earlier one. Single letters, as `x` and `X`, differ on purpose. */
  check(member: Member): string | undefined {
    if (this.hasFound || typeof member === "number" || member.length < 2 || this.seen.has(member)) return undefined;
    this.seen.add(member);
    const plain = folded(member.normalize("NFKC")).replace(/\.$/, "");
    const earlier = this.spellings.get(plain);
    this.spellings.set(plain, member);
    if (earlier === undefined) return undefined;
    this.hasFound = true;
    return `${formatMember(member)} and ${formatMember(earlier)} are read as two members; if they are one, spell them alike`;
  }
}
