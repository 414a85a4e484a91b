/**
 * The rows of a sweep in the order of their finishing, a line of JSON each, in a file beside its output. The file's name
 * holds a hash of all that the rows depend on, so a sweep goes on only from its own.
 */
import { randomUUID } from "node:crypto";
import {
  closeSync,
  createReadStream,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  readdirSync,
  readSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { ModelError } from "@sppa/core";
import { writing } from "@sppa/runtime/node";
import type { SweepRow } from "@sppa/runtime/pool";

const FORMAT = "sppa sweep journal";
const VERSION = 1;
const HASH_LENGTH = 16;
const ENDING = ".journal";
/** What a loss of power may cost. A kill costs nothing. */
const SYNC_MS = 1000;

function parsed(line: string): Record<string, unknown> | undefined {
  try {
    return Object(JSON.parse(line));
  } catch {
    return undefined;
  }
}

export class SweepJournal {
  readonly path: string;
  /** Names the sweep in Redis. */
  id: string = randomUUID();
  /** How many scenarios have a row. */
  count = 0;
  private readonly descriptor: number;
  /** By scenario: where its line is. A length of 0 says that it has none. */
  private readonly offsets: Float64Array;
  private readonly lengths: Uint32Array;
  private size = 0;
  private syncedAt = performance.now();

  private constructor(
    private readonly outputPath: string,
    hash: string,
    total: number,
  ) {
    this.path = `${outputPath}.${hash.slice(0, HASH_LENGTH)}${ENDING}`;
    this.offsets = new Float64Array(total);
    this.lengths = new Uint32Array(total);
    let descriptor = -1;
    writing(this.path, () => {
      descriptor = openSync(this.path, "a+");
    });
    this.descriptor = descriptor;
  }

  static async open(outputPath: string, hash: string, total: number): Promise<SweepJournal> {
    const journal = new SweepJournal(outputPath, hash, total);
    await journal.readEarlier();
    if (journal.size === 0) journal.append({ format: FORMAT, version: VERSION, id: journal.id });
    return journal;
  }

  *pending(): Generator<number> {
    for (let index = 0; index < this.lengths.length; index++) if (this.lengths[index] === 0) yield index;
  }

  keep(index: number, row: SweepRow): void {
    const offset = this.size;
    this.append({ index, row });
    this.note(index, offset);
  }

  /** In the order of the scenarios. */
  *rows(): Generator<SweepRow> {
    for (const [index, length] of this.lengths.entries()) {
      const line = Buffer.alloc(length);
      readSync(this.descriptor, line, 0, length, this.offsets[index]);
      const entry = parsed(line.toString());
      if (entry?.index !== index)
        throw new ModelError(`${this.path} has been changed by another sweep; run this one again`);
      yield entry.row as SweepRow;
    }
  }

  /** For a sweep that has its output, or nothing to keep. */
  remove(): void {
    closeSync(this.descriptor);
    rmSync(this.path, { force: true });
  }

  /** The journals of the same output that other inputs have left. */
  strangers(): string[] {
    const [folder, name] = [dirname(this.outputPath), basename(this.outputPath)];
    const pattern = new RegExp(`^\\.[\\da-f]{${HASH_LENGTH}}\\${ENDING}$`);
    const others = readdirSync(folder).filter((file) => file.startsWith(name) && pattern.test(file.slice(name.length)));
    return others.filter((file) => file !== basename(this.path)).map((file) => join(folder, file));
  }

  private note(index: number, offset: number): void {
    if (this.lengths[index] === 0) this.count++;
    this.offsets[index] = offset;
    this.lengths[index] = this.size - offset;
  }

  private append(entry: object): void {
    const line = Buffer.from(`${JSON.stringify(entry)}\n`);
    writing(this.path, () => {
      writeFileSync(this.descriptor, line);
      if (performance.now() - this.syncedAt < SYNC_MS) return;
      fsyncSync(this.descriptor);
      this.syncedAt = performance.now();
    });
    this.size += line.length;
  }

  /** A line that a kill has cut short is dropped, with all after it. */
  private async readEarlier(): Promise<void> {
    const { size: whole } = fstatSync(this.descriptor);
    for await (const line of createInterface(createReadStream(this.path))) {
      const entry = parsed(line);
      const offset = this.size;
      const end = offset + Buffer.byteLength(line) + 1;
      if (!entry || end > whole) break;
      if (offset === 0) this.readHeader(entry);
      else if (!((entry.index as number) in this.lengths && entry.row)) break;
      this.size = end;
      if (offset > 0) this.note(entry.index as number, offset);
    }
    ftruncateSync(this.descriptor, this.size);
  }

  private readHeader({ format, version, id }: Record<string, unknown>): void {
    if (format !== FORMAT || version !== VERSION)
      throw new ModelError(`this is not a journal of version ${VERSION}; update sppa, or delete it`, {
        file: this.path,
      });
    this.id = String(id);
  }
}
