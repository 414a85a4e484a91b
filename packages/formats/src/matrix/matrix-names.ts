/**
 * Names that HiGHS, GLPK and SCIP take in LP and MPS files: `ship[south,San Remo]` is `ship(south,San_Remo)`.
 * Declarations and members are each made distinct once, so that whole names are distinct without being compared.
 * No declaration's name keeps a dot, which leaves suffixes such as `.lower` free for the writers.
 */
import type { Block, Member } from "@sppa/core";
import { DistinctWords } from "../distinct-words.js";
import { AsciiBuffer } from "./ascii-buffer.js";

/** A declaration and one member of this length fit in a name. */
const LONGEST_WORD = 100;
/** Readers stop at 255, and a writer may add a suffix. */
const LONGEST_NAME = 230;

/** Keywords of either format, the first words of those that have two, and what a reader that tries a number first would take for one. */
const RESERVED =
  /^(\d|inf|nan|(m(in|ax)(imi[sz]e|imum)?|st|subject|such|to|that|bounds?|free|gen(erals?)?|int(egers?)?|bin(ary|aries)?|semis?|sos[12]?|lazy|user|end|name|rows|columns|rhs|ranges|endata|marker|objsense|[cq]section|qcmatrix)$)/i;

function plain(text: string, illegal: RegExp): string {
  return text.normalize("NFD").replace(/\p{M}/gu, "").replace(illegal, "_").slice(0, LONGEST_WORD) || "_";
}

/** The names of all columns, or of all rows, end to end. */
export class NameList {
  constructor(
    private readonly text: DataView,
    private readonly starts: Uint32Array,
  ) {}

  write(out: AsciiBuffer, index: number): AsciiBuffer {
    return out.copy(this.text, this.starts[index], this.starts[index + 1]);
  }
}

export class MatrixNames {
  private readonly declarations = new DistinctWords();
  private readonly memberWords = new DistinctWords();
  private readonly members = new Map<Member, string>();

  declare(name: string): string {
    const word = plain(name, /\W/g);
    return this.declarations.claim(RESERVED.test(word) ? `_${word}` : word);
  }

  /** Names the members of `blocks`, which follow one another from 0. */
  list(blocks: readonly Block[]): NameList {
    const out = new AsciiBuffer();
    const starts = new Uint32Array(blocks.reduce((count, { space }) => count + space.size, 1));
    let index = 0;
    for (const { name, suffix = "", space } of blocks) {
      const word = this.declare(name + suffix);
      for (let position = 0; position < space.size; position++) {
        const start = out.length;
        const whole = space.tupleAt(position);
        const tuple = space.areNames ? [] : whole;
        out.text(space.areNames ? this.declare(`${whole[0]}`) : word);
        for (let k = 0; k < tuple.length; k++) this.writeMember(out.text(k === 0 ? "(" : ","), tuple[k]);
        if (tuple.length > 0) out.text(")");
        if (out.length - start > LONGEST_NAME) {
          out.length = start;
          out.text(`${word}((${position + 1}))`);
        }
        index++;
        starts[index] = out.length;
      }
    }
    return new NameList(out.view, starts);
  }

  private writeMember(out: AsciiBuffer, member: Member): void {
    if (typeof member === "number" && member >= 0 && (member | 0) === member) {
      out.number(member);
      return;
    }
    let word = this.members.get(member);
    if (word === undefined) {
      const wish = plain(typeof member === "number" ? String(member).replace("-", "m") : member, /[^\w.]/g);
      // Digits alone stand for the number, so the text '7' needs another word.
      word = this.memberWords.claim(/^(0|[1-9]\d{0,9})$/.test(wish) ? `${wish}_` : wish);
      this.members.set(member, word);
    }
    out.text(word);
  }
}
