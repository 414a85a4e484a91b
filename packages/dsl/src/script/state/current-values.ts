/** What a variable, a constraint, an objective or a problem stands for in a script, with each of its suffixes. */
import { type AnyExpression, boundedForm, type Expression, type Member, type RowsView } from "@sppa/core";
import { boundsName, type CurrentValues } from "../../compile/suffixes.js";
import type { ModelSymbol } from "../../compile/symbols.js";
import type { Compiled } from "../../compile/typed.js";
import type { Span } from "../../source.js";
import type { Call, Reference } from "../../syntax/tree.js";
import { LACKING_SUFFIXES, SUFFIXES_OF, SYMBOLIC_SUFFIXES } from "../analysis/suffixes.js";
import { namedNodesIn } from "../syntax/tree.js";
import type { Component } from "./component.js";
import { type Entry, listedEntry } from "./generics.js";
import { STANDING } from "./problem.js";
import { VALUES, type Workspace } from "./workspace.js";

/** By the numbers of a `Basis`. */
export const BASIS_WORDS: readonly string[] = ["low", "bas", "upp", "btw"];
/** Stored in place of a dual that the last solve did not give. */
export const NO_DUAL = Infinity;
/** The suffixes that only spell another. */
const SAME_AS: Readonly<Record<string, string>> = {
  ...{ init: "val", body: "val", dinit: "dual", rc: "dual", ldual: "lrc", udual: "urc" },
  ...{ lb0: "lb", lb1: "lb", lb2: "lb", lbs: "lb", ub0: "ub", ub1: "ub", ub2: "ub", ubs: "ub" },
};

export class CurrentValueReader implements CurrentValues {
  /** The values of symbolic suffixes, which are stored by their place here. */
  private readonly words: Member[] = [];
  private readonly warned = new Set<number>();
  /** The first place that reads what only a solve can tell. */
  firstResultRead: Span | undefined;

  constructor(private readonly workspace: Workspace) {}

  /** A function that gives the entry behind a position of a component's or a generic name. */
  entriesOf(name: string): (position: number) => Entry {
    const { workspace } = this;
    const generic = workspace.analyzer.declarations.get(name)?.generic;
    if (generic?.kind === "synonym") return (position) => listedEntry(workspace, generic.of, position);
    const component = workspace.components.byName.get(name) as Component;
    return (position) => ({ component, position });
  }

  /** The name under which a suffix is stored, or computed. */
  suffixOf({ kind }: ModelSymbol, written: string | undefined): string {
    const suffix = written ?? (kind === "constraint" ? "dual" : kind === "problem" ? "astatus" : "val");
    return SUFFIXES_OF[kind]?.includes(suffix) ? (SAME_AS[suffix] ?? suffix) : suffix;
  }

  isSymbolic(suffix: string): boolean {
    return SYMBOLIC_SUFFIXES.has(suffix) || this.workspace.analyzer.suffixes.get(suffix) === true;
  }

  /** The number under which a value of a suffix is stored. */
  encode(suffix: string, value: Member): number {
    if (suffix === "sstatus") return BASIS_WORDS.includes(`${value}`) ? BASIS_WORDS.indexOf(`${value}`) : Number.NaN;
    if (!this.isSymbolic(suffix)) return value as number;
    return this.words.includes(value) ? this.words.indexOf(value) : this.words.push(value) - 1;
  }

  /** Gives the value of a name with its suffix, by the position of the entry. */
  reader(use: Reference, symbol: ModelSymbol, written = use.suffix?.name): (position: number) => Member {
    const { scope, problems } = this.workspace;
    scope.dependencies.read(VALUES);
    scope.dependencies.read(boundsName(symbol.name));
    const suffix = this.suffixOf(symbol, written);
    if (symbol.kind === "problem") {
      return (position) => {
        const problem = problems.at(symbol.name, position);
        if (suffix === "astatus") return problem === problems.current ? "in" : "drop";
        return problem.outcome[suffix as "result"] ?? 0;
      };
    }
    if (["val", "dual", "slack"].includes(suffix)) this.firstResultRead ??= use;
    const entryAt = this.entriesOf(symbol.name);
    return (position) => this.read(entryAt(position), suffix, use);
  }

  compileReference(use: Reference, symbol: ModelSymbol): Compiled {
    const read = this.reader(use, symbol);
    const locate = symbol.domain.locator(use);
    const type = this.isSymbolic(this.suffixOf(symbol, use.suffix?.name)) ? "member" : "number";
    return { type, run: () => read(locate()) } as Compiled;
  }

  compileSchedule(call: Call, build: () => AnyExpression): () => number {
    const { components, scope } = this.workspace;
    scope.dependencies.read(VALUES);
    const named = [...namedNodesIn(call)].flatMap(({ name }) => components.byName.get(name) ?? []);
    return () => {
      components.build(named);
      return this.evaluate(build(), call);
    };
  }

  private evaluate(tree: AnyExpression, use: Span): number {
    const value = this.workspace.components.evaluate(tree);
    if (Number.isNaN(value)) throw this.workspace.scope.error(use, "this has no value at the current point");
    return value;
  }

  private read(entry: Entry, suffix: string, use: Span): Member {
    const { component, position } = entry;
    const { symbol } = component;
    const number = (other: string): number => this.read(entry, other, use) as number;
    if (symbol.kind === "interval") return component.valueAt(position, suffix);
    switch (suffix) {
      case "val":
        return this.value(entry, use);
      case "init0":
        return (symbol.kind === "var" && symbol.startAt?.(position)) || 0;
      case "lb":
      case "ub":
        return this.bound(entry, suffix === "lb" ? "lower" : "upper");
      case "lslack":
        return number("val") - number("lb");
      case "uslack":
        return number("ub") - number("val");
      case "slack":
        return Math.min(number("lslack"), number("uslack"));
      case "dual":
        return this.dual(entry, use);
      case "lrc":
      case "urc":
        return this.isAtLower(number) === (suffix === "lrc") ? number("dual") : 0;
      case "astatus":
        return this.activity(entry);
      case "sstatus":
        return this.basisWord(entry);
      case "status":
        return this.activity(entry) === "in" ? this.basisWord(entry) : this.activity(entry);
      case "iis":
        return component.stored(suffix).at(position) ? "mem" : "non";
      case "sense":
        return "sense" in symbol.span ? `${symbol.span.sense}` : "";
      case "result":
      case "result_num":
      case "message":
      case "exitcode":
        return this.workspace.problems.current.outcome[suffix];
      default: {
        const stored = component.stored(suffix).at(position);
        if (stored !== undefined) return this.isSymbolic(suffix) ? this.words[stored] : stored;
        const declared = symbol.suffixes?.get(suffix)?.(position);
        if (declared === undefined && LACKING_SUFFIXES.has(suffix))
          this.warnOnce(use, `no solve gives \`.${suffix}\` a value, so it is given as 0`);
        return declared ?? 0;
      }
    }
  }

  private rowsOf(component: Component): RowsView {
    this.workspace.components.build([component]);
    return component.rows as RowsView;
  }

  private value({ component, position }: Entry, use: Span): number {
    const { symbol } = component;
    if (component.hasColumns) return component.valueAt(position) + 0;
    const rows = this.rowsOf(component);
    if (symbol.kind !== "constraint") return this.evaluate(symbol.valueAt(position) as Expression, use);
    const condition = rows.conditionOf(position);
    return this.evaluate(boundedForm(condition)?.body ?? condition, use);
  }

  /** A logical constraint has no body: its value is 1 where it holds, and both its bounds are 1. */
  private bound({ component, position }: Entry, side: "lower" | "upper"): number {
    const none = side === "lower" ? -Infinity : Infinity;
    const rows = this.rowsOf(component);
    if (component.symbol.kind !== "constraint") {
      const { columns } = this.workspace.scope.model.view;
      const column = component.firstColumn + position;
      return component.hasColumns ? (columns.fixed.get(column) ?? columns[side][column]) : none;
    }
    const tree = rows.conditions.get(position);
    if (tree === undefined) return rows[side][position];
    const form = boundedForm(tree);
    return form ? (form[side]?.evaluate() ?? none) : 1;
  }

  private dual({ component, position }: Entry, use: Span): number {
    const dual = component.stored("dual").at(position) ?? 0;
    if (dual !== NO_DUAL) return dual + 0;
    const { scope } = this.workspace;
    this.warnOnce(
      use,
      `the last solve gave no dual value for this, as with integer variables, so ${scope.source.quote(use)} is given as 0`,
    );
    return 0;
  }

  /** Between equal bounds, the sign of the dual tells which one binds. */
  private isAtLower(number: (suffix: string) => number): boolean {
    const [below, above] = [number("lslack"), number("uslack")];
    if (number("lb") < number("ub")) return below < above;
    return number("dual") > 0 === (this.workspace.lastSense === "minimize");
  }

  private activity({ component, position }: Entry): string {
    const standing = this.workspace.problems.current.standings(component)(position);
    return standing === STANDING.in ? "in" : component.symbol.kind === "var" ? "fix" : "drop";
  }

  private basisWord(entry: Entry): string {
    const word = BASIS_WORDS[entry.component.stored("sstatus").at(entry.position) ?? -1] ?? "none";
    const isAtBound = word === "low" || word === "upp";
    return isAtBound && this.bound(entry, "lower") === this.bound(entry, "upper") ? "equ" : word;
  }

  private warnOnce(use: Span, message: string): void {
    if (!this.warned.has(use.start)) this.workspace.scope.warn(use, message);
    this.warned.add(use.start);
  }
}
