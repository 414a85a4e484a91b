/** The names and the types in a script's commands. */
import { checkAssignable } from "../../analysis/assignments.js";
import type { Checker } from "../../analysis/checker.js";
import { declarationOf, isFunction, NOUNS } from "../../analysis/constructs.js";
import type { Names } from "../../analysis/names.js";
import { checkIntervalPart, checkSubscripts, checkSuffix } from "../../analysis/references.js";
import { resolveStatement } from "../../analysis/resolve.js";
import { checkIndexing, checkSet } from "../../analysis/sets.js";
import { checkTableInput, checkTableOutput } from "../../analysis/tables.js";
import { type Check, checkMember, checkNumber, checkTruth, checkValue, expectMember } from "../../analysis/values.js";
import type { Declared } from "../../syntax/bindings.js";
import { componentsOf, plainName } from "../../syntax/forms.js";
import type { Braces, Reference, Syntax } from "../../syntax/tree.js";
import { NESTED_DECLARATION } from "../../wording.js";
import type { CommandOf, Item, Redirect } from "../syntax/tree.js";
import { ASSIGNABLE_SUFFIXES, SUFFIXES_OF } from "./suffixes.js";

/** The kinds of name that each command takes. */
const TARGETS: Readonly<Record<string, readonly Declared["kind"][]>> = {
  fix: ["var", "interval"],
  unfix: ["var", "interval"],
  drop: ["constraint", "objective"],
  restore: ["constraint", "objective"],
  objective: ["objective"],
  problem: ["var", "interval", "constraint", "objective"],
  expand: ["var", "constraint", "objective", "problem"],
  solve: ["problem"],
  "reset problem": ["problem"],
  "reset data": ["set", "param", "var"],
  "update data": ["set", "param", "var"],
};
const WITHOUT_NAMES: readonly string[] = ["reset", "reset options", "update"];
const ONLY_AT_THE_TOP: readonly string[] = ["reset", "delete", "purge"];

/** A name of a whole family, which `display` shows entry by entry. */
export function familyOf(item: Syntax): Reference | undefined {
  const isWhole = item.kind === "reference" && item.subscripts.length === 0;
  const declared = isWhole ? declarationOf(item) : undefined;
  return isWhole && declared && !isFunction(declared) && (declared.arity !== 0 || declared.kind === "interval")
    ? item
    : undefined;
}

export class CommandChecks {
  /** The labels of the loops around the command that is being checked. */
  private readonly loops: (string | undefined)[] = [];

  constructor(
    private readonly names: Names,
    private readonly checker: Checker,
  ) {}

  check(item: Item, isInner = false): void {
    const { names, checker } = this;
    switch (item.kind) {
      case "block":
        for (const inner of item.body) this.check(inner, true);
        return;
      case "if":
        this.expression(item.condition, checkTruth);
        for (const inner of [item.consequence, item.otherwise]) if (inner) this.check(inner, true);
        return;
      case "loop":
      case "repeat":
        this.checkLoop(item);
        return;
      case "jump":
        if (item.label && !this.loops.includes(item.label.name) && !["all", "commands"].includes(item.label.name))
          checker.report(item.label, `no loop around this \`${item.word}\` is named ${item.label.name}`);
        else if (!item.label && this.loops.length === 0)
          checker.report(item, `this \`${item.word}\` stands in no loop`);
        return;
      case "quit":
        this.expression(item.status, checkNumber);
        return;
      case "run":
        this.expression(item.file, checkMember);
        return;
      case "files":
        for (const file of item.files) this.expression(file, checkMember);
        return;
      case "computedOption":
        this.expression(item.value, checkMember);
        return;
      case "solveProblem":
      case "useProblem":
        if (item.problem) this.checkTarget("solve", item.problem, true);
        if (item.kind === "useProblem") this.checkRedirect(item.redirect);
        return;
      case "print":
        this.checkRedirect(item.redirect);
        this.within(item.indexing, () => this.checkItems(item));
        return;
      case "change":
        this.within(item.indexing, () => this.checkChange(item));
        return;
      case "names":
        this.checkNames(item, isInner);
        return;
      case "check":
        this.within(item.indexing, () => this.expression(item.condition, checkTruth));
        return;
      case "tableInput":
      case "tableOutput":
        resolveStatement(names, item, () => {});
        if (item.kind === "tableInput") checkTableInput(checker, item);
        else checkTableOutput(checker, item);
        return;
      case "option":
      case "data":
      case "broken":
        return;
      default:
        checker.report(item, NESTED_DECLARATION);
    }
  }

  within(indexing: Braces | undefined, checkBody: (count: number | undefined) => void): void {
    this.names.within(indexing, () => checkBody(checkIndexing(this.checker, indexing)));
  }

  /** A list whose items may each have an indexing, and then be several in parentheses. */
  eachOf(items: readonly Syntax[], checkItem: (item: Syntax, isIterated: boolean) => void, isIterated = false): void {
    for (const item of items) {
      if (item.kind === "each") this.within(item.indexing, () => this.eachOf(componentsOf(item.body), checkItem, true));
      else checkItem(item, isIterated);
    }
  }

  /** A name of one of the kinds that `word` takes. Without subscripts it stands for all its entries. */
  checkTarget(word: string, target: Syntax, needsEntry = false): Declared | undefined {
    const { checker } = this;
    const declared = this.resolveTarget(word, target);
    if (declared === undefined || target.kind !== "reference") return undefined;
    const kinds = TARGETS[word];
    if (!kinds.includes(declared.kind)) {
      checker.report(
        target,
        `\`${word}\` takes ${NOUNS[kinds[0]]} here, but ${target.name} is ${NOUNS[declared.kind]}`,
      );
      return undefined;
    }
    if (declared.kind === "interval" && word.endsWith("fix")) checkIntervalPart(checker, target);
    else if (target.suffix) checker.report(target.suffix, `\`${word}\` takes no suffix`);
    if (needsEntry || target.subscripts.length > 0) checkSubscripts(checker, target);
    return declared;
  }

  private resolveTarget(word: string, target: Syntax): Declared | undefined {
    if (target.kind !== "reference") {
      this.checker.report(target, `\`${word}\` needs a declared name here`);
      return undefined;
    }
    this.names.target(target);
    this.names.expressions(target.subscripts);
    return declarationOf(target);
  }

  private expression(syntax: Syntax | undefined, check: Check): void {
    if (syntax === undefined) return;
    this.names.expression(syntax);
    check(this.checker, syntax);
  }

  private checkLoop(item: CommandOf<"loop" | "repeat"> & Item): void {
    const checkBody = (): void => {
      this.loops.push(item.label?.name);
      this.check(item.body, true);
      this.loops.pop();
    };
    if (item.kind === "loop") this.within(item.indexing, checkBody);
    else {
      for (const test of [item.before, item.after]) this.expression(test?.condition, checkTruth);
      checkBody();
    }
  }

  /** A plain name that means nothing else is that of the file, and stays without a binding. */
  private checkRedirect(redirect: Redirect | undefined): void {
    const name = redirect && plainName(redirect.file)?.name;
    const declared = name === undefined ? undefined : this.names.declared.get(name);
    if (name === undefined || this.names.isIndex(name) || declared?.type === "member")
      this.expression(redirect?.file, checkMember);
  }

  private checkItems({ word, items }: CommandOf<"print">): void {
    this.eachOf(items, (item, isIterated) => {
      if (word === "expand") this.checkTarget(word, item);
      else if (word === "read") this.checkAssigned(word, item, true);
      else this.expression(item, (checker) => this.checkPrinted(checker, item, word.endsWith("display"), isIterated));
    });
  }

  private checkPrinted(checker: Checker, item: Syntax, isDisplayed: boolean, isIterated: boolean): void {
    const family = isDisplayed && !isIterated ? familyOf(item) : undefined;
    const declared = family && declarationOf(family);
    if (family && declared) {
      if (declared.kind === "interval") family.suffix && checkIntervalPart(checker, family);
      else if (declared.kind in SUFFIXES_OF) checkSuffix(checker, family, declared);
      else if (family.suffix)
        checker.report(family.suffix, `${family.name} is ${NOUNS[declared.kind]}, and has no suffix`);
      return;
    }
    const type = checkValue(checker, item);
    if (type.kind !== "truth" && !(isDisplayed && type.kind === "set")) expectMember(checker, item, type);
  }

  /** Gives how the value of `let` or `read` is to be checked. */
  private checkAssigned(word: string, target: Syntax, needsSingle = false): Check | undefined {
    const { checker } = this;
    const declared = this.resolveTarget(word, target);
    if (declared === undefined || target.kind !== "reference") return undefined;
    checkSubscripts(checker, target);
    const { suffix } = target;
    if (declared.kind === "interval") return checkIntervalPart(checker, target) ? checkNumber : undefined;
    if (suffix && declared.kind in SUFFIXES_OF) {
      const { kind } = checkSuffix(checker, target, declared);
      if (SUFFIXES_OF[declared.kind].includes(suffix.name) && !ASSIGNABLE_SUFFIXES.has(suffix.name))
        checker.report(suffix, `\`.${suffix.name}\` is worked out from the model, so it cannot be given a value`);
      return kind === "member" ? checkMember : checkNumber;
    }
    if (suffix) checker.report(suffix, `${target.name} is ${NOUNS[declared.kind]}, and has no \`.${suffix.name}\``);
    if (declared.kind === "constraint") return checkNumber;
    if (!checkAssignable(checker, target)) return undefined;
    if (declared.kind !== "set") return declared.type === "member" ? checkMember : checkNumber;
    if (needsSingle) checker.report(target, `\`${word}\` cannot fill a set`);
    return (_, value) => checkSet(checker, value, declared.dimension);
  }

  private checkChange(command: CommandOf<"change">): void {
    const { checker } = this;
    const { word, targets, value } = command;
    const takesValue = word === "let" || word.endsWith("fix");
    if (targets.length === 0) checker.report(command, `\`${word}\` needs a declared name`);
    else if (value ? !takesValue || targets.length > 1 : word === "let")
      checker.report(
        command,
        takesValue ? `\`${word}\` takes one name, \`:=\` and a value` : `\`${word}\` takes no value`,
      );
    else if (word === "let") this.expression(value, this.checkAssigned(word, targets[0]) ?? (() => {}));
    else {
      for (const target of targets) {
        const declared = this.checkTarget(word, target, value !== undefined || word === "objective");
        if (declared?.kind === "var" && declared.isComputed)
          checker.report(target, `${declared.name} is a defined variable, so it cannot be fixed`);
      }
      this.expression(value, checkNumber);
    }
  }

  private checkNames(command: CommandOf<"names">, isInner: boolean): void {
    const { words, names, redirect } = command;
    this.checkRedirect(redirect);
    if (isInner && ONLY_AT_THE_TOP.includes(words))
      this.checker.report(command, `\`${words}\` cannot stand inside another command`);
    if (WITHOUT_NAMES.includes(words) && (names.length > 0 || words === "update"))
      this.checker.report(command, `expected \`${words.split(" ")[0]} data\` here`);
    for (const name of names) {
      if (words in TARGETS) this.checkTarget(words, name, words === "reset problem");
      else if (["delete", "purge", "xref"].includes(words)) this.resolveTarget(words, name);
      // `show` also takes words such as `vars`.
      else if (words === "show" && this.names.declared.has(name.name)) this.names.expression(name);
    }
  }
}
