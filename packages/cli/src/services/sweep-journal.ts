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
  private readonly isDone: Uint8Array;
  /** By scenario: where the last scan found its line. */
  private readonly offsets: Float64Array;
  private readonly lengths: Uint32Array;
  private syncedAt = performance.now();

  private constructor(
    private readonly outputPath: string,
    hash: string,
    total: number,
  ) {
    this.path = `${outputPath}.${hash.slice(0, HASH_LENGTH)}${ENDING}`;
    this.isDone = new Uint8Array(total);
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
    const { size, endsWithLine } = await journal.scan();
    if (!endsWithLine) journal.append("");
    if (size === 0) journal.append(JSON.stringify({ format: FORMAT, version: VERSION, id: journal.id }));
    return journal;
  }

  *pending(): Generator<number> {
    for (let index = 0; index < this.isDone.length; index++) if (!this.isDone[index]) yield index;
  }

  keep(index: number, row: SweepRow): void {
    this.append(JSON.stringify({ index, row }));
    this.markDone(index);
  }

  /** Finds each row. A line that a kill has cut short is passed over, and another sweep may have added lines too. */
  async scan(): Promise<{ size: number; endsWithLine: boolean }> {
    const { size } = fstatSync(this.descriptor);
    const input = createReadStream(this.path, { fd: this.descriptor, start: 0, autoClose: false, encoding: "latin1" });
    let offset = 0;
    for await (const line of createInterface(input)) {
      const { index, row, ...header } = parsed(line) ?? {};
      if ("format" in header) this.readHeader(header);
      if (row && typeof index === "number" && index in this.isDone) {
        this.offsets[index] = offset;
        this.lengths[index] = line.length;
        this.markDone(index);
      }
      offset += line.length + 1;
    }
    return { size, endsWithLine: offset <= size || size === 0 };
  }

  /** After a scan, in the order of the scenarios. */
  *rows(): Generator<SweepRow> {
    for (const [index, length] of this.lengths.entries()) {
      const line = Buffer.alloc(length);
      readSync(this.descriptor, line, 0, length, this.offsets[index]);
      const entry = parsed(line.toString());
      if (entry?.index !== index) throw new ModelError(`${this.path} has been changed; run the sweep again`);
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

  private markDone(index: number): void {
    if (!this.isDone[index]) this.count++;
    this.isDone[index] = 1;
  }

  private append(line: string): void {
    writing(this.path, () => {
      writeFileSync(this.descriptor, `${line}\n`);
      if (performance.now() - this.syncedAt < SYNC_MS) return;
      fsyncSync(this.descriptor);
      this.syncedAt = performance.now();
    });
  }

  private readHeader({ format, version, id }: Record<string, unknown>): void {
    if (format !== FORMAT || version !== VERSION)
      throw new ModelError(`this is not a journal of version ${VERSION}; update sppa, or delete it`, {
        file: this.path,
      });
    this.id = String(id);
  }
}
