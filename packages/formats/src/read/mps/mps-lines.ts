/** The lines of an MPS file, each as its fields. */
import { type Place, quoted } from "../reading.js";

const SPACE = 32;
const STAR = 42;
/** Where the fields of the fixed format lie, in which a name may hold spaces. What follows the last is a remark. */
const FIXED_FIELDS = [
  [1, 3],
  [4, 12],
  [14, 22],
  [24, 36],
  [39, 47],
  [49, 61],
] as const;

export class MpsLines {
  /** Of the current line. The array is used again for the next. */
  readonly fields: string[] = [];
  isIndented = false;
  private at = 0;
  private start = 0;

  constructor(
    private readonly text: string,
    private readonly place: Place,
    private readonly isFixed: boolean,
  ) {}

  /** Goes to the next line that is neither blank nor a comment. False at the end. */
  next(): boolean {
    const { text, fields } = this;
    fields.length = 0;
    while (fields.length === 0 && this.at < text.length) {
      this.place.line++;
      this.start = this.at;
      const end = text.indexOf("\n", this.at);
      this.at = (end < 0 ? text.length : end) + 1;
      if (text.charCodeAt(this.start) === STAR) continue;
      this.isIndented = text.charCodeAt(this.start) <= SPACE;
      if (this.isFixed && this.isIndented) this.splitByPlace();
      else this.splitAtSpaces();
    }
    return fields.length > 0;
  }

  get isLast(): boolean {
    return this.text.slice(this.at).trim() === "";
  }

  private splitAtSpaces(): void {
    const { text, fields } = this;
    const end = this.at - 1;
    for (let at = this.start; at < end; at++) {
      if (text.charCodeAt(at) <= SPACE) continue;
      const from = at;
      while (at < end && text.charCodeAt(at) > SPACE) at++;
      fields.push(text.slice(from, at));
    }
  }

  private splitByPlace(): void {
    const line = this.text.slice(this.start, this.at - 1);
    let last = 0;
    for (const [from, to] of FIXED_FIELDS) {
      const between = line.slice(last, from).trim();
      if (between !== "") throw this.place.error(`${quoted(between)} stands between two fields`);
      const field = line.slice(from, to).trim();
      if (field !== "") this.fields.push(field);
      last = to;
    }
  }
}
