/** Names for a flat model, which are legal in the language and in MathProg, and distinct. */
import { hashComment } from "../text.js";

/** MathProg stops at 100, and a name may need a number to be distinct. */
const LONGEST_NAME = 88;

/**
 * Words that a flat model never declares. A function that is added to the language does not belong here: a model that
 * does not call it keeps the name, so that its plugin still finds a black box that is called so.
 */
const KEYWORDS = [
  "and by cross diff div else if in inter less mod not or symdiff then union within xor Infinity",
  "set param var minimize maximize subject subj solve check display printf for table let fix option function",
  "piecewise interval data end to integer binary logical symbolic ordered circular optional default dimen length",
  "triangulation formulation IN OUT sum prod min max setof forall exists count alldiff exactly atmost atleast",
  "atan2 round trunc card substr gmtime str2time time2str Irand224 Uniform01 Uniform Normal01 Normal",
  "first last member ord next prev nextw prevw alternative span synchronize no_overlap cumulative",
  "abs floor ceil sqrt exp log log10 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh",
];

function legal(name: string, reserved: ReadonlySet<string>): string {
  const ascii = /^[ -~]*$/.test(name) ? name : name.normalize("NFD").replace(/\p{M}/gu, "");
  const joined = ascii
    .replace(/([[,])-(?=\d)/g, "$1m")
    .replace(/\W+$/, "")
    .replace(/\W+/g, "_");
  const word = (/^[A-Za-z_]/.test(joined) ? joined : `_${joined}`).slice(0, LONGEST_NAME);
  return reserved.has(word) ? `${word}_` : word;
}

export class FlatNames {
  /** For each name that is taken, the last number that was tried after it. */
  private readonly taken = new Map<string, number>();
  private readonly kept: Set<string>;
  private readonly reserved: ReadonlySet<string>;

  /**
   * Those of `scalars` that are legal stay as they are, whichever other name comes to look like one.
   * No name may hide one of the `intrinsics` that the model calls.
   */
  constructor(scalars: Iterable<string>, intrinsics: Iterable<string>) {
    this.reserved = new Set([...KEYWORDS.join(" ").split(" "), ...intrinsics]);
    this.kept = new Set([...scalars].filter((name) => legal(name, this.reserved) === name));
    for (const name of this.kept) this.taken.set(name, 1);
  }

  /** The name for a component of the model. */
  claim(original: string): string {
    return this.kept.delete(original) ? original : this.invent(original);
  }

  /** A name for something that the model does not have. */
  invent(wish: string): string {
    const word = legal(wish, this.reserved);
    let name = word;
    let count = this.taken.get(word) ?? 1;
    while (this.taken.has(name)) {
      count++;
      name = `${word}_${count}`;
    }
    this.taken.set(name, 1);
    this.taken.set(word, count);
    return name;
  }

  /** A dummy index or a function's parameter, which must not be taken for a declared name. */
  local(wish: string): string {
    let name = wish;
    while (this.taken.has(name)) name += "_";
    return name;
  }
}

const LINE_WIDTH = 110;

/** A statement that declares `name`, wrapped at spaces, with the original name beside it where that differs. */
export function statement(text: string, name = "", original = name): string {
  let lines = "";
  let from = 0;
  while (text.length - from > LINE_WIDTH) {
    const line = text.slice(from, from + LINE_WIDTH);
    const sign = Math.max(line.lastIndexOf(" + "), line.lastIndexOf(" - "));
    const space = sign > LINE_WIDTH / 2 ? sign : line.lastIndexOf(" ");
    const at = space > 0 ? from + space : text.indexOf(" ", from + LINE_WIDTH);
    if (at < 0) break;
    lines += `${text.slice(from, at)}\n  `;
    from = at + 1;
  }
  return `${lines}${text.slice(from)};${name === original ? "" : `  ${hashComment(original)}`}\n`;
}
