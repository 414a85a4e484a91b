import type { Diagnostic } from "@sppa/core";
import { Source, type Span } from "./source.js";

/** A copy of a syntax tree, or of a span, with every offset moved. */
function shifted<T>(node: T, by: number): T {
  if (typeof node !== "object" || node === null) return node;
  if (Array.isArray(node)) return node.map((item) => shifted(item, by)) as T;
  const fields = Object.entries(node).map(([key, value]) => [
    key,
    key === "start" || key === "end" ? value + by : shifted(value, by),
  ]);
  return Object.fromEntries(fields);
}

/** A model's text, whose offsets go on into the other files that hold statements. So a span alone tells its file. */
export class JoinedSource extends Source {
  private readonly sequels: { readonly source: Source; readonly base: number }[] = [];

  /** Adds a file, and gives what was parsed from it with its spans in this source. */
  adopt<T extends Span>(source: Source, statements: readonly T[]): T[] {
    if (statements.length === 0) return [];
    const last = this.sequels.at(-1) ?? { source: this, base: 0 };
    const known = this.sequels.find((sequel) => sequel.source === source);
    const base = known?.base ?? last.base + last.source.text.length + 1;
    if (!known) this.sequels.push({ source, base });
    return statements.map((statement) => shifted(statement, base));
  }

  override locate(offset: number): ReturnType<Source["locate"]> {
    const sequel = this.sequelAt(offset);
    return sequel ? sequel.source.locate(offset - sequel.base) : super.locate(offset);
  }

  override diagnostic(span: Span, message: string): Diagnostic {
    const sequel = this.sequelAt(span.start);
    return sequel ? sequel.source.diagnostic(shifted(span, -sequel.base), message) : super.diagnostic(span, message);
  }

  override textOf(span: Span): string {
    const sequel = this.sequelAt(span.start);
    return sequel ? sequel.source.textOf(shifted(span, -sequel.base)) : super.textOf(span);
  }

  private sequelAt(offset: number): JoinedSource["sequels"][number] | undefined {
    return this.sequels.findLast(({ base }) => base <= offset);
  }
}
