/** A piece of this many bytes is worth a write. */
const CHUNK = 1 << 20;
/** Room past the end, so that a copy can go four bytes at a time. */
const SPARE = 4;
const FIRST_CAPACITY = 1024;
/** How many numbers' digits are remembered. Most models repeat a few coefficients. */
const SPELLINGS = 1024;
/** A double takes at most 25 characters, and this is the next multiple of four. */
const LONGEST_NUMBER = 28;
/** 2³² over the golden ratio, a factor that spreads any bits over the upper half of a word. */
const HASH_FACTOR = 0x9e3779b1;
const HALF_WORD = 16;
const DIGIT_ZERO = 48;

/** ASCII text built as bytes, which is several times as fast as joining strings and encoding them. */
export class AsciiBuffer {
  view = new DataView(new ArrayBuffer(FIRST_CAPACITY));
  length = 0;
  private bytes = new Uint8Array(this.view.buffer);
  /** Numbers written lately, each in the slot that its bits hash to, and their digits. */
  private readonly known = new Float64Array(SPELLINGS);
  private readonly knownLength = new Uint8Array(SPELLINGS);
  private readonly knownText = new DataView(new ArrayBuffer(SPELLINGS * LONGEST_NUMBER));
  private readonly bits = new DataView(new ArrayBuffer(Float64Array.BYTES_PER_ELEMENT));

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

  /** Makes room for `count` more bytes, and gives the place of the first. */
  private extend(count: number): number {
    const at = this.length;
    this.length = at + count;
    if (at + count + SPARE > this.bytes.length) {
      const larger = new Uint8Array(2 * (at + count + SPARE));
      larger.set(this.bytes);
      this.bytes = larger;
      this.view = new DataView(larger.buffer);
    }
    return at;
  }

  text(text: string): this {
    const at = this.extend(text.length);
    const { bytes } = this;
    for (let k = 0; k < text.length; k++) bytes[at + k] = text.charCodeAt(k);
    return this;
  }

  /** `source` must be the `view` of another buffer, or have as much room past `to`. */
  copy(source: DataView, from: number, to: number): this {
    const shift = this.extend(to - from) - from;
    const { view } = this;
    for (let k = from; k < to; k += 4) view.setInt32(shift + k, source.getInt32(k, true), true);
    return this;
  }

  /** The shortest decimal that reads back as `value`. */
  number(value: number): this {
    if (value >= 0 && (value | 0) === value) return this.digits(value | 0);
    const { bits, known, knownLength, knownText } = this;
    bits.setFloat64(0, value);
    const slot = (Math.imul(bits.getInt32(0) ^ bits.getInt32(4), HASH_FACTOR) >>> HALF_WORD) % SPELLINGS;
    const from = slot * LONGEST_NUMBER;
    if (known[slot] !== value) {
      const spelling = String(value);
      for (let k = 0; k < spelling.length; k++) knownText.setUint8(from + k, spelling.charCodeAt(k));
      known[slot] = value;
      knownLength[slot] = spelling.length;
    }
    return this.copy(knownText, from, from + knownLength[slot]);
  }

  private digits(whole: number): this {
    let count = 1;
    for (let power = 10; power <= whole; power *= 10) count++;
    const first = this.extend(count);
    const { bytes } = this;
    for (let at = first + count - 1, rest = whole; at >= first; at--) {
      const tens = (rest / 10) | 0;
      bytes[at] = DIGIT_ZERO + rest - 10 * tens;
      rest = tens;
    }
    return this;
  }
}
