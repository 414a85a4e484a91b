/** The items of an `.nl` file after its header, which are the same as text and in binary. */
import type { ModelError } from "@sppa/core";
import { notANumber, numberOf, type Place, quoted } from "../reading.js";

export interface NlStream {
  /** The letter or digit that begins a record, or `undefined` at the end of the file. */
  key(): string | undefined;
  integer(): number;
  /** `key` tells a binary file's width. */
  number(key?: string): number;
  name(): string;
  /** Begins a record that has no key. */
  nextRecord(): void;
}

export function cutOff(place: Place): ModelError {
  return place.error("the file ends too early; is it cut off?");
}

export class TextStream implements NlStream {
  private words: string[] = [];
  private next = 0;

  constructor(
    private readonly text: string,
    private at: number,
    private readonly place: Place,
  ) {}

  key(): string | undefined {
    if (!this.readLine()) return undefined;
    const [first] = this.words;
    if (first.length > 1) this.words[0] = first.slice(1);
    else this.next = 1;
    return first[0];
  }

  nextRecord(): void {
    if (!this.readLine()) throw cutOff(this.place);
  }

  integer(): number {
    const value = this.number();
    if (Number.isInteger(value)) return value;
    throw this.place.error(`expected a whole number, but found ${value}`);
  }

  number(): number {
    const word = this.name();
    const value = numberOf(word);
    if (Number.isNaN(value)) throw this.place.error(notANumber(word));
    return value;
  }

  name(): string {
    if (this.next >= this.words.length) throw this.place.error("this line lacks a number");
    return this.words[this.next++];
  }

  private readLine(): boolean {
    const { text, place } = this;
    if (this.next < this.words.length)
      throw place.error(`expected the end of the line, but found ${quoted(this.words[this.next])}`);
    while (this.at < text.length) {
      place.line++;
      const end = text.indexOf("\n", this.at);
      const line = text.slice(this.at, end < 0 ? text.length : end);
      const comment = line.indexOf("#");
      const content = (comment < 0 ? line : line.slice(0, comment)).trim();
      this.at += line.length + 1;
      if (content === "") continue;
      // Nothing else would show that the last number has lost digits.
      if (end < 0 && comment < 0)
        throw place.error("the last line has no line end, so the file may be cut off within it");
      this.words = content.split(/\s+/);
      this.next = 0;
      return true;
    }
    return false;
  }
}

export class BinaryStream implements NlStream {
  private readonly view: DataView;

  constructor(
    private readonly bytes: Uint8Array,
    private at: number,
    private readonly isLittleEndian: boolean,
    private readonly place: Place,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get offset(): number {
    return this.at;
  }

  key(): string | undefined {
    return this.at < this.bytes.length ? String.fromCharCode(this.bytes[this.at++]) : undefined;
  }

  nextRecord(): void {}

  integer(): number {
    return this.view.getInt32(this.take(Int32Array.BYTES_PER_ELEMENT), this.isLittleEndian);
  }

  number(key?: string): number {
    if (key === "s") return this.view.getInt16(this.take(Int16Array.BYTES_PER_ELEMENT), this.isLittleEndian);
    if (key === "l") return this.integer();
    const value = this.view.getFloat64(this.take(Float64Array.BYTES_PER_ELEMENT), this.isLittleEndian);
    if (Number.isNaN(value)) throw this.place.error("expected a number, but found NaN");
    return value;
  }

  name(): string {
    const from = this.take(this.integer());
    return new TextDecoder().decode(this.bytes.subarray(from, this.at));
  }

  private take(length: number): number {
    if (length < 0 || this.at + length > this.bytes.length) throw cutOff(this.place);
    this.at += length;
    return this.at - length;
  }
}
