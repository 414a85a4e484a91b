import { analyze } from "../analysis/analyze.js";

const MARK = "§";

/** The text without its marks, with a mark put at each error that analysis finds in it. */
export function withErrorsMarked(marked: string): string {
  const text = marked.replaceAll(MARK, "");
  const lines = text.split("\n");
  for (const { line = 1, column = 1 } of analyze(text).diagnostics.toReversed()) {
    const own = lines[line - 1];
    lines[line - 1] = own.slice(0, column - 1) + MARK + own.slice(column - 1);
  }
  return lines.join("\n");
}
