/** Runs a script, one item at a time. */
import { type Diagnostic, ModelError, type Settings } from "@sppa/core";
import { openDataFiles } from "../data/data-file.js";
import { compileCommand } from "../instantiate/commands.js";
import type { Step } from "../instantiate/context.js";
import { diagnosticsOf, Problems, type Source } from "../source.js";
import type { StatementOf } from "../syntax/tree.js";
import { compileItem, type Place, Stopped } from "./commands/compile.js";
import { takeData } from "./commands/data.js";
import type { Files } from "./commands/files.js";
import { Quit, type Session } from "./commands/session.js";
import { Halt, type ScriptDriver } from "./driver.js";
import { MAX_FILE_DEPTH, type ScriptFiles, tooDeep } from "./script-files.js";
import { Options } from "./state/options.js";
import { type Surroundings, Workspace } from "./state/workspace.js";
import { isReset, type Survey, TABLE_ENDINGS } from "./survey.js";
import { type Item, namedNodesIn, type RunWord } from "./syntax/tree.js";

/** How a script ended. */
export interface ScriptEnding {
  readonly output: string;
  readonly warnings: readonly Diagnostic[];
  readonly errors: readonly Diagnostic[];
  /** The place of the command before which a `Halt` ended it. */
  readonly haltedAt?: Diagnostic;
}

export interface Setup {
  readonly surroundings: Surroundings;
  readonly survey: Survey;
  readonly files: Files;
  readonly texts: ScriptFiles;
  /** The data files of the command line that hold `let` or `fix`. They run before the first solve. */
  readonly lateFiles: Source[];
}

export class Interpreter implements Session {
  workspace: Workspace;
  readonly files: Files;
  readonly tables = new Map<string, Step>();
  updatable: Set<string> | true = new Set();
  readonly wholeScript: Settings = {};
  private depth = 0;
  /** How many compound commands are running. */
  private compoundCount = 0;
  private hasMetSolve = false;
  private hasBegunSolving = false;
  private readonly retiredWarnings: Diagnostic[] = [];

  constructor(
    private readonly setup: Setup,
    readonly driver: ScriptDriver,
  ) {
    this.files = setup.files;
    this.workspace = new Workspace(setup.surroundings, new Options());
  }

  async run(): Promise<ScriptEnding> {
    const { source } = this.setup.surroundings;
    try {
      await this.runSource(source, false);
      if (!this.hasMetSolve) await this.solveAtEnd();
      return this.end([]);
    } catch (error) {
      if (error instanceof Quit) return this.end([]);
      const cause = error instanceof Stopped ? error.cause : error;
      if (cause instanceof ModelError) return this.end(cause.diagnostics);
      if (!(cause instanceof Halt && error instanceof Stopped)) throw cause;
      return { ...(await this.end([])), haltedAt: source.diagnostic(error.item, "the script stopped here") };
    }
  }

  isPinned(name: string): boolean {
    const { survey, surroundings } = this.setup;
    return surroundings.callerNames.has(name) || (!this.hasBegunSolving && survey.outside.has(name));
  }

  async runFile(word: RunWord, path: string): Promise<void> {
    if (this.depth >= MAX_FILE_DEPTH) throw tooDeep();
    const bytes = this.files.bytesOf(path);
    if (word !== "data" || !TABLE_ENDINGS.test(path))
      return this.runSource(this.setup.texts.sourceOf(path, bytes), word === "data");
    const problems = new Problems();
    const { readDocuments } = await openDataFiles([{ file: path, bytes }], problems);
    problems.throwIfAny();
    takeData(this, [], readDocuments);
  }

  async prepareToSolve(): Promise<void> {
    for (const source of this.setup.lateFiles.splice(0)) await this.runSource(source, true, true);
    this.hasBegunSolving = true;
  }

  /** As a model without `solve` is solved, so is a script. */
  private async solveAtEnd(): Promise<void> {
    const { values, scope } = this.workspace;
    if (values.firstResultRead)
      scope.warn(
        values.firstResultRead,
        "this is read before any solve, so it is no result; put `solve;` above it to get one",
      );
    const { length } = this.setup.surroundings.source.text;
    await this.runItem({ kind: "solveProblem", start: length, end: length });
  }

  private async runSource(source: Source, isData: boolean, skipsData = false): Promise<void> {
    const { surroundings, survey, texts } = this.setup;
    this.depth++;
    try {
      for (const item of texts.itemsOf(source, isData, (name) => this.workspace.analyzer.names.declared.has(name))) {
        const isHoisted =
          source === surroundings.source && item.kind === "data" && survey.hoisted.has(item.block.start);
        if (isHoisted || (skipsData && item.kind === "data")) continue;
        const jump = await this.runItem(item);
        if (jump === "all") throw new Quit();
        if (jump) return;
        await this.driver.pause();
      }
    } finally {
      this.depth--;
    }
  }

  /** Gives the label of a `break` that leaves the file. */
  private async runItem(item: Item): Promise<string | undefined> {
    const { surroundings, survey } = this.setup;
    if (isReset(item)) this.reset(item);
    const { workspace } = this;
    const { scope, analyzer } = workspace;
    const effects = analyzer.add(item);
    this.hasMetSolve ||= analyzer.hasSeenSolve;
    surroundings.problems.throwIfAny();
    const place: Place = {
      isOutermost: this.compoundCount === 0,
      isInLoop: this.compoundCount > 0,
      waitingTables: survey.waitingTables,
    };
    const isCompound = ["block", "if", "loop", "repeat"].includes(item.kind);
    let release = (): void => {};
    try {
      workspace.apply(effects);
      scope.startStatement();
      scope.dependencies.startStatement(undefined);
      scope.phase = "solved";
      if (item.kind === "check" && this.isOfData(item))
        return void workspace.addCheck(compileCommand(workspace.context, item));
      const compiled = scope.dependencies.temporarily(() => compileItem(this, item, place));
      // A table may be read or written later.
      if (!("driver" in item)) release = compiled.release;
      this.compoundCount += +isCompound;
      return (await compiled.value())?.label?.name;
    } catch (error) {
      throw error instanceof Stopped || error instanceof Quit
        ? error
        : new ModelError(diagnosticsOf(error, scope.source, item));
    } finally {
      this.compoundCount -= +isCompound;
      release();
    }
  }

  /** Such a check waits for a solve, since its data may be yet to come. One that reads a result, or follows a solve, runs at once. */
  private isOfData(check: StatementOf<"check">): boolean {
    const readsResult = [...namedNodesIn(check)].some(({ name }) => this.workspace.components.byName.has(name));
    return !readsResult && this.workspace.solveCount === 0;
  }

  private reset(item: Item): void {
    const { scope, options } = this.workspace;
    if (this.compoundCount > 0)
      throw scope.error(item, "`reset` cannot run inside a loop or an `if`; `reset data` can");
    this.files.close();
    this.tables.clear();
    this.updatable = new Set();
    this.retiredWarnings.push(...this.warningsOfWorkspace());
    this.workspace = new Workspace(this.setup.surroundings, options);
  }

  private warningsOfWorkspace(): Diagnostic[] {
    const { scope, analyzer } = this.workspace;
    return [...scope.model.warnings, ...analyzer.checker.warnings];
  }

  /** An error leaves the files that were being written as they were. */
  private async end(errors: readonly Diagnostic[]): Promise<ScriptEnding> {
    const { printer, warnings } = this.setup.surroundings;
    const problems = new Problems();
    const unwritten = errors.length > 0 ? printer.discardFiles() : printer.writeFiles(problems);
    const left = unwritten.map((file) => ({
      file,
      message: "this file is left as it was, since an error cut the script short",
    }));
    printer.flush();
    const all = [
      ...this.setup.survey.warnings,
      ...this.retiredWarnings,
      ...this.warningsOfWorkspace(),
      ...warnings,
      ...left,
    ];
    return {
      output: printer.take(),
      warnings: all,
      errors: [...errors, ...problems.inSourceOrder(), ...(await printer.workbooks.write())],
    };
  }
}
