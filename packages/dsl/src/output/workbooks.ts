import { type Diagnostic, type Host, ModelError, type Table } from "@sppa/core";
import type { Source, Span } from "../source.js";

interface Workbook {
  readonly path: string;
  /** By name. A table that is written again takes the place of its sheet. */
  readonly tables: Map<string, Table>;
  readonly writer: Span;
}

/** The workbooks that `table` statements fill. A host takes its time over one, so they are written after the statements. */
export class Workbooks {
  /** By the identity of their files. */
  private readonly all = new Map<string, Workbook>();
  private readonly due = new Set<string>();

  constructor(
    private readonly host: Host | undefined,
    private readonly source: Source,
  ) {}

  add(key: string, path: string, table: Table, writer: Span): void {
    if (!this.host?.writeWorkbook)
      throw new ModelError(`cannot write ${path}: this model has no host that writes workbooks`);
    const tables = this.all.get(key)?.tables ?? new Map();
    this.all.set(key, { path, tables: tables.set(table.name, table), writer });
    this.due.add(key);
  }

  /** Keeps back those that are not whole, and gives their paths. */
  hold(isUnfinished: (key: string) => boolean = () => true): string[] {
    const held = [...this.due].filter(isUnfinished);
    for (const key of held) this.due.delete(key);
    return held.map((key) => (this.all.get(key) as Workbook).path);
  }

  /** Gives the errors. */
  async write(): Promise<Diagnostic[]> {
    const workbooks = [...this.due].map((key) => this.all.get(key) as Workbook);
    this.due.clear();
    const writes = workbooks.map(async ({ path, tables, writer }) => {
      try {
        await this.host?.writeWorkbook?.(path, [...tables.values()]);
        return [];
      } catch (error) {
        if (!(error instanceof ModelError)) throw error;
        return this.source.diagnostic(writer, error.message);
      }
    });
    return (await Promise.all(writes)).flat();
  }
}
