/** The names of a script, item by item. It needs no data and builds nothing. */
import { didYouMean } from "@sppa/core";
import { Checker, MEMBER, NUMBER, type ScriptRules, type Surroundings, type Type } from "../../analysis/checker.js";
import { NOUNS } from "../../analysis/constructs.js";
import { Names } from "../../analysis/names.js";
import { OptionReader } from "../../analysis/options.js";
import { declaration, declarationsIn, resolveAndDeclare } from "../../analysis/resolve.js";
import { checkStatement } from "../../analysis/statements.js";
import type { Findings } from "../../findings.js";
import type { JoinedSource } from "../../joined-source.js";
import { Source } from "../../source.js";
import type { Declared } from "../../syntax/bindings.js";
import { declaredName } from "../../syntax/forms.js";
import { parseFile } from "../../syntax/parser.js";
import type { Name, Reference, Statement } from "../../syntax/tree.js";
import { type CommandOf, hasSolve, type Item, namedNodesIn } from "../syntax/tree.js";
import { CommandChecks } from "./command-checks.js";
import { declarationTextOf, type Generic, genericOf } from "./generic-names.js";
import { LACKING_SUFFIXES, REFUSED_SUFFIXES, SUFFIXES_OF, SYMBOLIC_SUFFIXES } from "./suffixes.js";

export const INITIAL_PROBLEM = "Initial";

export type Declaring = (Statement & Name) | CommandOf<"problem">;

export interface Declaration {
  readonly statement: Declaring;
  readonly generic?: Generic;
}

/** What an item does to the names, in this order. */
export interface Effects {
  readonly removed: string[];
  readonly declared: Declaration[];
}

export function isDeclaring(item: Item): item is Declaring {
  return item.kind === "problem" || ("name" in item && declaredName(item as Statement) !== undefined);
}

export class Analyzer implements ScriptRules {
  readonly names: Names;
  readonly checker: Checker;
  readonly declarations = new Map<string, Declaration>();
  /** The declared suffixes, each with whether it is symbolic. */
  readonly suffixes = new Map<string, boolean>();
  /** From then on, a declaration may take a variable for its value, as in MathProg. */
  hasSeenSolve = false;
  private readonly all: Declared[] = [];
  private readonly commands: CommandChecks;

  constructor(
    private readonly source: JoinedSource,
    private readonly problems: Findings,
    surroundings: Surroundings,
    /** Every suffix that the script is known to read or declare, anywhere. */
    readonly usedSuffixes: Set<string>,
  ) {
    this.names = new Names(source, problems, this.all);
    this.names.isScript = true;
    this.checker = new Checker(source, problems, surroundings);
    this.checker.script = this;
    this.commands = new CommandChecks(this.names, this.checker);
  }

  add(item: Item): Effects {
    const effects: Effects = { removed: [], declared: [] };
    this.problems.attempt(this.source, item, () => {
      this.declareBuiltIns(item, effects);
      this.analyze(item, effects);
    });
    this.hasSeenSolve ||= hasSolve(item);
    return effects;
  }

  /** The declarations that name any of `names`, or name one that does, in their order. */
  dependentsOf(names: readonly string[]): Declaration[] {
    const affected = new Set(names);
    return [...this.declarations.values()].filter(({ statement }) => {
      const isAffected = (use: Name & Pick<Reference, "binding">): boolean =>
        use.binding?.kind !== "index" && use.binding !== undefined && affected.has(use.name);
      const depends = !affected.has(statement.name) && [...namedNodesIn(statement)].some(isAffected);
      if (depends) affected.add(statement.name);
      return depends;
    });
  }

  checkSuffix(use: Reference, { kind, name }: Declared): Type {
    const { checker, suffixes } = this;
    const suffix = use.suffix?.name;
    if (suffix === undefined) return kind === "problem" ? MEMBER : NUMBER;
    this.usedSuffixes.add(suffix);
    const builtIn = SUFFIXES_OF[kind] ?? [];
    if (builtIn.includes(suffix)) return SYMBOLIC_SUFFIXES.has(suffix) ? MEMBER : NUMBER;
    if (LACKING_SUFFIXES.has(suffix) && !suffixes.has(suffix))
      return checker.report(use.suffix as Name, `the suffix \`.${suffix}\` is not supported`);
    if (suffixes.has(suffix)) return suffixes.get(suffix) ? MEMBER : NUMBER;
    if (this.names.isIncomplete) return {};
    const hint = didYouMean(suffix, [...builtIn, ...suffixes.keys()]) || `; to add one, declare \`suffix ${suffix};\``;
    return checker.report(use.suffix as Name, `${name} is ${NOUNS[kind]}, and has no \`.${suffix}\`${hint}`);
  }

  checkSuffixPhrase(suffix: Name): void {
    if (!this.suffixes.has(suffix.name) && suffix.name !== "relax" && !this.names.isIncomplete)
      this.checker.report(suffix, `the suffix ${suffix.name} is not declared; write \`suffix ${suffix.name};\` above`);
  }

  private analyze(item: Item, effects: Effects): void {
    const { names, checker } = this;
    if (isDeclaring(item)) this.declare({ statement: item }, effects);
    else if (item.kind === "broken") resolveAndDeclare(names, item, declarationsIn(item));
    else if (item.kind === "redeclare") this.redeclare(item, effects);
    else if (item.kind === "suffix") {
      const refusal = REFUSED_SUFFIXES.get(item.suffix.name);
      if (refusal) checker.report(item.suffix, refusal);
      this.suffixes.set(item.suffix.name, item.isSymbolic);
      this.usedSuffixes.add(item.suffix.name);
    } else {
      const problem = item.kind === "useProblem" ? item.problem : undefined;
      if (problem?.subscripts.length === 0 && !names.declared.has(problem.name))
        this.declare(
          { statement: { kind: "problem", name: problem.name, start: problem.start, end: problem.end } },
          effects,
        );
      names.startStatement();
      checker.current = undefined;
      checker.inPhase("solved", () => this.commands.check(item));
      if (item.kind === "names" && (item.words === "delete" || item.words === "purge")) this.delete(item, effects);
    }
  }

  private declareBuiltIns(item: Item, effects: Effects): void {
    const own = isDeclaring(item)
      ? item.name
      : item.kind === "redeclare" && isDeclaring(item.statement) && item.statement.name;
    for (const { name, start, end } of namedNodesIn(item)) {
      if (this.names.declared.has(name) || name === own) continue;
      if (name === INITIAL_PROBLEM) this.declare({ statement: { kind: "problem", name, start, end } }, effects);
      const generic = genericOf(name);
      if (generic === undefined) continue;
      if (generic.kind === "synonym" && own && item.kind !== "param" && item.kind !== "set" && item.kind !== "problem")
        this.checker.report({ start, end }, `${name} is for commands, and cannot stand in a declaration`);
      const text = new Source(declarationTextOf(generic), name);
      const statement = { ...this.source.adopt(text, parseFile(text, this.problems).statements)[0], name } as Declaring;
      this.declareBuiltIns(statement, effects);
      this.declare({ statement, generic }, effects);
    }
  }

  private declare(entry: Declaration, effects: Effects): void {
    const { names, checker, problems } = this;
    const { statement } = entry;
    const declared = declaration(statement, statement.kind as Declared["kind"], false);
    const before = problems.count;
    checker.current = declared;
    checker.degrees = new Map();
    if (statement.kind === "problem") this.declareProblem(statement, declared);
    else {
      resolveAndDeclare(names, statement, [declared]);
      const readsValues = this.hasSeenSolve && (statement.kind === "set" || statement.kind === "param");
      checker.inPhase(readsValues ? "solved" : "model", () => checkStatement(checker, statement, new OptionReader()));
    }
    declared.hasErrors ||= problems.count > before;
    if (names.declared.get(statement.name) !== declared) return;
    this.all.push(declared);
    this.declarations.set(statement.name, entry);
    effects.declared.push(entry);
  }

  private declareProblem(statement: CommandOf<"problem">, declared: Declared): void {
    const { names, checker, commands, source } = this;
    const earlier = names.declared.get(statement.name);
    if (earlier)
      checker.report(statement, `${statement.name} is already declared on ${source.lineOf(earlier, statement)}`);
    names.startStatement();
    checker.inPhase("solved", () =>
      commands.within(statement.indexing, (count) => {
        declared.arity = count;
        commands.eachOf(statement.members ?? [], (member) => commands.checkTarget("problem", member));
      }),
    );
    names.declared.set(statement.name, earlier ?? declared);
  }

  private remove(name: string, effects: Effects): void {
    const at = this.all.indexOf(this.names.declared.get(name) as Declared);
    if (at >= 0) this.all.splice(at, 1);
    this.names.declared.delete(name);
    if (this.declarations.delete(name)) effects.removed.push(name);
  }

  private delete(command: CommandOf<"names">, effects: Effects): void {
    const listed = command.names.map(({ name }) => name);
    const dependents = this.dependentsOf(listed).map(({ statement }) => statement.name);
    if (command.words === "delete" && dependents.length > 0)
      this.checker.report(command, `${dependents[0]} depends on what is to be deleted; \`purge\` removes it too`);
    else for (const name of [...listed, ...dependents]) this.remove(name, effects);
  }

  private redeclare(command: CommandOf<"redeclare">, effects: Effects): void {
    const { statement } = command;
    if (!isDeclaring(statement)) {
      this.checker.report(command, "`redeclare` takes the declaration of a name");
      return;
    }
    const dependents = this.dependentsOf([statement.name]);
    const again = [{ statement }, ...dependents];
    for (const entry of again) this.remove(entry.statement.name, effects);
    for (const entry of again) this.declare(entry, effects);
  }
}
