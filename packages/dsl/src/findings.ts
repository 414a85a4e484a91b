import type { Diagnostic } from "@sppa/core";
import { Problems } from "./source.js";

/** The errors of passes that each go through a whole text. It never ends a pass, and keeps those that come first. */
export class Findings extends Problems {
  /** How often an error was reported, repeats included. */
  count = 0;
  private readonly files: (string | undefined)[];

  /** The errors of `file` come before those of others. */
  constructor(file: string | undefined, limit?: number) {
    super(limit);
    this.files = [file];
  }

  override add(diagnostic: Diagnostic): void {
    this.count++;
    if (!this.files.includes(diagnostic.file)) this.files.push(diagnostic.file);
    super.add(diagnostic);
  }

  inSourceOrder(): Diagnostic[] {
    return this.first().map(([, diagnostic]) => diagnostic);
  }

  override throwIfAny(): void {
    this.found = new Map(this.first());
    super.throwIfAny();
  }

  protected override enforceLimit(): void {
    if (this.found.size > 2 * this.limit) this.found = new Map(this.first());
  }

  private first(): [string, Diagnostic][] {
    const { files } = this;
    const order = (a: Diagnostic, b: Diagnostic): number =>
      files.indexOf(a.file) - files.indexOf(b.file) ||
      (a.line ?? 0) - (b.line ?? 0) ||
      (a.column ?? 0) - (b.column ?? 0);
    return [...this.found].sort(([, a], [, b]) => order(a, b)).slice(0, this.limit);
  }
}
