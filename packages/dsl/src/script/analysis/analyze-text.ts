/** The analysis of a model or of a script, whichever a text is. It reads no other file. */
import { type Analysis, analysisOf, analyze } from "../../analysis/analyze.js";
import type { DataBlock } from "../../data/scanner.js";
import { Findings } from "../../findings.js";
import { JoinedSource } from "../../joined-source.js";
import type { Declared } from "../../syntax/bindings.js";
import type { Statement, Use } from "../../syntax/tree.js";
import { NEEDS_SCRIPT } from "../../wording.js";
import { isReset, TABLE_ENDINGS } from "../survey.js";
import { ScriptReader } from "../syntax/reader.js";
import { type Item, innerItemsOf } from "../syntax/tree.js";
import { Analyzer, isDeclaring } from "./analyzer.js";

export interface TextAnalysis extends Analysis {
  readonly isScript: boolean;
}

function withInnerItems(item: Item): Item[] {
  return [item, ...innerItemsOf(item).flatMap(withInnerItems)];
}

/** Another file may declare any name. */
function mayDeclare(item: Item): boolean {
  return (
    item.kind === "run" && item.word !== "data" && !(item.file.kind === "string" && TABLE_ENDINGS.test(item.file.value))
  );
}

function analyzeScript(text: string): Analysis {
  const source = new JoinedSource(text);
  const problems = new Findings([undefined], Infinity);
  const newAnalyzer = (): Analyzer => new Analyzer(source, problems, {}, new Set());
  const analyzers = [newAnalyzer()];
  const statements: Statement[] = [];
  const declarations = new Set<Declared>();
  const data: DataBlock[] = [];
  const reader = new ScriptReader(
    source,
    problems,
    false,
    (name) => analyzers[0].names.declared.has(name) || analyzers[0].names.isIncomplete,
  );
  for (let item = reader.next(); item; item = reader.next()) {
    if (isReset(item)) analyzers.unshift(newAnalyzer());
    const [analyzer] = analyzers;
    const all = withInnerItems(item);
    analyzer.names.isIncomplete ||= all.some(mayDeclare);
    for (const { statement, generic } of analyzer.add(item).declared) {
      const declared = analyzer.names.declared.get(statement.name);
      if (declared && !generic && source.textOf(declared) === declared.name) declarations.add(declared);
    }
    for (const inner of all) {
      if (inner.kind === "data") data.push(inner.block);
      else if (
        inner.kind === "broken" ||
        inner.kind === "tableInput" ||
        (isDeclaring(inner) && inner.kind !== "problem")
      )
        statements.push(inner);
    }
  }
  const uses: Use[] = analyzers.flatMap(({ names }) => names.uses).filter(({ start }) => start < text.length);
  const warnings = analyzers.flatMap(({ checker }) => checker.warnings);
  const byName = new Map(Array.from(declarations, (declared) => [declared.name, declared]));
  // What a data statement means in a script depends on the statements that have run, so its errors are left to the run.
  const analysis = analysisOf(
    source,
    { statements, declarations: [...declarations], byName, uses, warnings },
    data,
    new Findings([undefined], Infinity),
  );
  return { ...analysis, diagnostics: problems.inSourceOrder() };
}

/** No text makes it throw. */
export function analyzeText(text: string): TextAnalysis {
  const asModel = analyze(text);
  const isScript = asModel.diagnostics.some(({ message }) => message.endsWith(NEEDS_SCRIPT));
  return { ...(isScript ? analyzeScript(text) : asModel), isScript };
}
