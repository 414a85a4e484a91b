/** Builds the components of a script when they are needed, and again only when something that they read has changed. */
import { type AnyExpression, evaluateWith, type RowBounds, takeRows } from "@sppa/core";
import type { Scope } from "../../compile/scope.js";
import { repeatingErrors } from "../../instantiate/statements.js";
import { Problems } from "../../source.js";
import type { Analyzer } from "../analysis/analyzer.js";
import { STORED_SUFFIXES } from "../analysis/suffixes.js";
import { namedNodesIn } from "../syntax/tree.js";
import type { Component } from "./component.js";

export class Components {
  readonly byName = new Map<string, Component>();
  /** Those that hold columns, in the order of the columns. */
  readonly placed: Component[] = [];
  private readonly needs = new Map<string, Component[]>();
  /** The values of trees at the current point. */
  private readonly known = new Map<AnyExpression, number>();

  constructor(
    private readonly scope: Scope,
    private readonly analyzer: Analyzer,
  ) {}

  ofKind(kind: Component["symbol"]["kind"]): Component[] {
    return [...this.byName.values()].filter(({ symbol }) => symbol.kind === kind);
  }

  /** Call when a name is declared or removed. */
  forgetNeeds(): void {
    this.needs.clear();
  }

  forgetValues(): void {
    if (this.known.size > 0) this.known.clear();
  }

  /** `wanted`, and the components that building them takes, each after those that it needs. */
  withNeeds(wanted: Iterable<Component>): Component[] {
    const found = new Set<Component>();
    for (const component of wanted) for (const one of [...this.neededBy(component.name), component]) found.add(one);
    return [...found];
  }

  build(wanted: readonly Component[]): void {
    const all = this.withNeeds(wanted);
    if (all.every(({ isBuilt, hasOldBounds }) => isBuilt && !hasOldBounds)) return;
    this.forgetValues();
    for (const component of this.placed)
      if (component.hasOldBounds && all.includes(component)) this.renewBounds(component);
    this.dropOldColumns();
    const isSteady = (one: Component): boolean =>
      one.hasColumns && !one.isVolatile && this.neededBy(one.name).length === 0;
    for (const component of [...[...this.byName.values()].filter((one) => isSteady(one) && all.includes(one)), ...all])
      if (!component.isBuilt) this.buildOne(component);
  }

  /** Takes back the columns from the first variable on whose entries may have changed. */
  dropOldColumns(): void {
    const { builder, dependencies } = this.scope;
    const first = this.placed.findIndex(({ isBuilt }) => !isBuilt);
    if (first < 0) return;
    builder.columns.truncate(this.placed[first].firstColumn);
    for (const component of this.placed.splice(first)) {
      component.isVolatile ||= !component.isBuilt;
      component.isBuilt = false;
      component.firstColumn = -1;
      dependencies.forgetReaders(component.name);
    }
  }

  /** Neighbours in a tree are mostly of one block, which is therefore looked up once. */
  private columnReader(): (table: unknown, column: number) => number {
    const { columns } = this.scope.model.view;
    let [first, end] = [0, 0];
    let valueAt = (_position: number): number => 0;
    return (_, column) => {
      if (column < first || column >= end) {
        const block = columns.blockOf(column);
        const component = this.byName.get(block.name) as Component;
        const part = block.suffix?.slice(1) ?? "val";
        const stored = component.stored(part).all();
        [first, end] = [block.first, block.first + block.space.size];
        valueAt = (position) => (Number.isNaN(stored[position]) ? component.valueAt(position, part) : stored[position]);
      }
      return valueAt(column - first);
    };
  }

  /** At the current values. NaN where the tree has no value. */
  evaluate(tree: AnyExpression): number {
    const value = this.known.get(tree) ?? evaluateWith(tree, this.columnReader(), this.known);
    this.known.set(tree, value);
    return value + 0;
  }

  private neededBy(name: string): Component[] {
    const known = this.needs.get(name);
    if (known) return known;
    // A declaration may name itself.
    this.needs.set(name, []);
    const found = new Set<Component>();
    const { statement } = this.analyzer.declarations.get(name) ?? {};
    const own = statement && "placements" in statement ? { ...statement, placements: [] } : statement;
    const symbol = this.byName.get(name)?.symbol;
    const givers = symbol && "toCome" in symbol ? symbol.toCome.givers : [];
    const uses = [...namedNodesIn(own)].filter(({ binding }) => binding !== undefined && binding.kind !== "index");
    for (const use of [...uses.reverse(), ...givers.map((giver) => ({ name: giver.name, suffix: undefined }))]) {
      const component = this.byName.get(use.name);
      const suffix = use.suffix?.name ?? "";
      if (use.name === name || STORED_SUFFIXES.has(suffix) || (suffix === "val" && component?.hasColumns)) continue;
      for (const one of this.neededBy(use.name)) found.add(one);
      if (component) found.add(component);
    }
    this.needs.set(name, [...found]);
    return [...found];
  }

  private run({ symbol }: Component, step: () => void): void {
    const { source, effort } = this.scope;
    const problems = new Problems();
    const { steps } = effort;
    effort.startStatement();
    problems.attempt(source, symbol.span, repeatingErrors(step));
    effort.steps = steps;
    problems.throwIfAny();
  }

  private watchBounds(component: Component): void {
    const { symbol } = component;
    component.hasOldBounds = false;
    const note = (): void => {
      component.hasOldBounds = true;
    };
    if (symbol.kind === "var") symbol.attributes?.onChange(note, component);
  }

  private renewBounds(component: Component): void {
    const { symbol } = component;
    if (!component.isBuilt || symbol.kind !== "var") return;
    this.run(component, () => {
      component.isBuilt = symbol.rebuild?.() === true;
    });
    this.watchBounds(component);
  }

  /** False unless the component is a constraint of which only the constant sides have changed. */
  private renewSides(component: Component): boolean {
    const { symbol, rows } = component;
    if (symbol.kind !== "constraint" || rows === undefined) return false;
    let sides: RowBounds | undefined;
    this.run(component, () => {
      sides = symbol.newSides();
    });
    if (sides) rows.replaceSides(0, sides);
    return sides !== undefined;
  }

  private buildOne(component: Component): void {
    const { model } = this.scope;
    const { symbol } = component;
    if (component.hasColumns) {
      component.firstColumn = model.view.columns.count;
      this.placed.push(component);
    }
    if (!this.renewSides(component)) {
      if (symbol.kind !== "objective") this.run(component, component.step);
      const rows = takeRows(model);
      component.rows = rows.blocks.length > 0 ? rows : undefined;
    }
    component.isBuilt = true;
    this.watchBounds(component);
    component.owner.onChange(() => {
      component.isBuilt = false;
    }, component);
  }
}
