/**
 * Goes through a script before any of it runs, and through the files that it names outright. That finds the errors of
 * names and types all at once, and tells what the data from outside the script belongs to.
 */
import { type Diagnostic, ModelError } from "@sppa/core";
import { targetLookup } from "../analysis/data.js";
import type { DataBlock } from "../data/scanner.js";
import type { Supplied } from "../data/supplied.js";
import type { Findings } from "../findings.js";
import { type DataSources, supplyData } from "../instantiate/supply.js";
import type { Source } from "../source.js";
import { isDeclaring } from "./analysis/analyzer.js";
import { MAX_FILE_DEPTH, type ScriptFiles } from "./script-files.js";
import { Options } from "./state/options.js";
import { type Surroundings, Workspace } from "./state/workspace.js";
import { hasSolve, type Item, innerItemsOf } from "./syntax/tree.js";

export interface Survey {
  /** By name, the data that does not wait for a statement of the script. */
  readonly standing: ReadonlyMap<string, Supplied>;
  /** Those of its names that come from outside the script. */
  readonly outside: ReadonlySet<string>;
  /** The offsets of a data section that ends the script after its `solve`, as in MathProg. It is part of `standing`. */
  readonly hoisted: ReadonlySet<number>;
  readonly waitingTables: ReadonlySet<string>;
  readonly warnings: readonly Diagnostic[];
}

export const TABLE_ENDINGS = /\.(csv|tsv|json|xlsx|xlsm)$/i;

export function isReset(item: Item): boolean {
  return item.kind === "names" && item.words === "reset";
}

class Surveyor {
  workspace: Workspace;
  /** The one in which the first solve stands. */
  solving: Workspace | undefined;
  trailing: DataBlock[] = [];
  readonly waitingTables = new Set<string>();
  /** The files that the script may write, whose text is therefore not known yet. */
  private readonly written = new Set<string>();

  constructor(
    private readonly surroundings: Surroundings,
    private readonly files: ScriptFiles,
  ) {
    this.workspace = new Workspace(surroundings, new Options());
  }

  survey(source: Source, isData: boolean, depth: number): void {
    const { problems } = this.surroundings;
    for (const item of this.files.itemsOf(source, isData, (name) => this.workspace.analyzer.names.declared.has(name))) {
      if (isReset(item)) this.workspace = new Workspace(this.surroundings, new Options());
      const { workspace } = this;
      const effects = workspace.analyzer.add(item);
      if (problems.isEmpty && !workspace.analyzer.names.isIncomplete)
        problems.attempt(this.surroundings.source, item, () => workspace.apply(effects));
      this.note(item, true);
      if (hasSolve(item)) this.solving ??= workspace;
      if (depth === 0) this.trailing = item.kind === "data" && this.solving ? [...this.trailing, item.block] : [];
      if (item.kind === "run") this.follow(item, depth);
    }
  }

  private note(item: Item, isOutermost: boolean): void {
    if (item.kind === "names" && item.words.endsWith(" table"))
      for (const { name } of item.names) this.waitingTables.add(name);
    const file = "redirect" in item ? item.redirect?.file : undefined;
    if (file) this.written.add(file.kind === "string" ? file.value : "name" in file ? file.name : "");
    if (item.kind === "run" && item.word !== "data" && !isOutermost) this.workspace.analyzer.names.isIncomplete = true;
    if (!isDeclaring(item)) for (const inner of innerItemsOf(item)) this.note(inner, false);
  }

  private follow({ word, file }: Extract<Item, { kind: "run" }>, depth: number): void {
    const path =
      file.kind === "string" && !this.written.has(file.value) && depth < MAX_FILE_DEPTH ? file.value : undefined;
    if (path !== undefined && TABLE_ENDINGS.test(path)) return;
    let source: Source | undefined;
    try {
      source = path === undefined ? undefined : this.files.sourceOf(path);
    } catch (error) {
      // The run reports it, unless the file is there by then.
      if (!(error instanceof ModelError)) throw error;
    }
    if (source) this.survey(source, word === "data", depth + 1);
    else if (word !== "data") this.workspace.analyzer.names.isIncomplete = true;
  }
}

export function surveyScript(
  surroundings: Surroundings,
  files: ScriptFiles,
  data: Omit<DataSources, "section">,
): Survey {
  const { source } = surroundings;
  const problems: Findings = surroundings.problems;
  const surveyor = new Surveyor(surroundings, files);
  surveyor.survey(source, false, 0);
  const { trailing, waitingTables } = surveyor;
  const { context, analyzer, scope } = surveyor.solving ?? surveyor.workspace;
  // A solve works these out only for a script that reads them, as a file that is not known yet may.
  if (surveyor.workspace.analyzer.names.isIncomplete)
    for (const suffix of ["iis", "dunbdd", "unbdd"]) surroundings.usedSuffixes.add(suffix);
  const standing = new Map<string, Supplied>();
  let outside: ReadonlySet<string> = new Set();
  if (problems.isEmpty) {
    const compiled = new Map([...analyzer.names.declared].filter(([name]) => scope.symbols.has(name)));
    outside = supplyData(context, targetLookup(source, compiled), { ...data, section: trailing }, problems);
    for (const [name, { supplied }] of context.slots) if (supplied) standing.set(name, supplied);
  }
  return {
    standing,
    outside,
    hoisted: new Set(trailing.map(({ start }) => start)),
    waitingTables,
    warnings: [...scope.model.warnings, ...surroundings.warnings],
  };
}
