export type TableCell = number | string | null | undefined;

export interface Table {
  readonly name: string;
  readonly headings: readonly string[];
  readonly rows: readonly (readonly TableCell[])[];
}

/** The files that a model's own statements may read and write. Without a host, such statements are refused. */
export interface Host {
  /** `path` is as the model wrote it, and `from` is the model's own file, if it has one. */
  readFile?(path: string, from?: string): Uint8Array;
  /** Writes all of `text`, or else throws and leaves the file as it was. */
  writeFile?(path: string, text: string, append: boolean): void;
  /** Writes a workbook with a sheet for each table. @internal */
  writeWorkbook?(path: string, tables: readonly Table[]): Promise<void>;
  /** A text that is the same for every name of one file, whether or not it exists yet. By default, its spelling. */
  identify?(path: string, from?: string): string;
  /** Hears what the statements print while they run, for a caller that may end them. @internal */
  echo?(text: string): void;
}
