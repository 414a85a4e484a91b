const CHUNK = 1 << 20;
const MOST_REMEMBERED = 4096;

/** ASCII text built as bytes, which is several times as fast as joining strings and encoding them. */
export class AsciiBuffer {
  bytes = new Uint8Array(1024);
  length = 0;
  private readonly spellings = new Map<number, string>();

  /** Whether it is time to `take` what there is. */
  get full(): boolean {
    return this.length >= CHUNK;
  }

  /** The bytes so far. They last until the next write. */
  take(): Uint8Array {
    const taken = this.bytes.subarray(0, this.length);
    this.length = 0;
    return taken;
  }

  private reserve(count: number): Uint8Array {
    if (this.length + count > this.bytes.length) {
      const larger = new Uint8Array(2 * (this.length + count));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    return this.bytes;
  }

  text(text: string): this {
    const bytes = this.reserve(text.length);
    for (let k = 0; k < text.length; k++) bytes[this.length + k] = text.charCodeAt(k);
    this.length += text.length;
    return this;
  }

  copy(source: Uint8Array, from: number, to: number): this {
    const bytes = this.reserve(to - from);
    let at = this.length;
    for (let k = from; k < to; k++) bytes[at++] = source[k];
    this.length = at;
    return this;
  }

  /** The shortest decimal that reads back as `value`. */
  number(value: number): this {
    if (value >= 0 && (value | 0) === value) return this.digits(value | 0);
    let spelling = this.spellings.get(value);
    if (spelling === undefined) {
      spelling = String(value);
      if (this.spellings.size < MOST_REMEMBERED) this.spellings.set(value, spelling);
    }
    return this.text(spelling);
  }

  private digits(whole: number): this {
    const bytes = this.reserve(10);
    let count = 1;
    for (let rest = whole; rest >= 10; rest = (rest / 10) | 0) count++;
    this.length += count;
    for (let at = this.length - 1, rest = whole; count > 0; count--, rest = (rest / 10) | 0)
      bytes[at--] = 48 + (rest % 10);
    return this;
  }
}
