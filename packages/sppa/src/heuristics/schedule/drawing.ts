/** Reads operations, arcs and costs off the variables and the constraints of a problem. */
import {
  type DiscreteProblem,
  greatestOf,
  isRuledOut,
  isSure,
  type Literal,
  leastOf,
  negated,
  opposite,
  type Span,
  type Task,
  TRUE,
  variableOfView,
  viewOf,
  ZERO_VIEW,
} from "../../problem/discrete.js";
import type { Mode, Operation } from "./shop.js";

function shortestOf({ modes }: Operation): number {
  return Math.min(...modes.map(({ length }) => length));
}

export class Drawing {
  readonly operations: Operation[] = [];
  readonly capacities: number[] = [];
  isWhole = true;
  /** By view: the operation whose start or end it is. */
  private readonly startOf = new Map<number, number>();
  private readonly endOf = new Map<number, number>();
  /** By the variable of its literal. */
  private readonly modeOf = new Map<number, Mode>();
  private readonly byLength = new Map<number, Operation>();

  constructor(private readonly problem: DiscreteProblem) {}

  private add(span: Span, modes: readonly Pick<Mode, "chosen" | "length">[], isOptional = false): number {
    const { low } = this.problem;
    const place = this.operations.length;
    this.operations.push({
      span,
      modes: modes.map((mode) => ({ ...mode, uses: [], cost: 0, release: -Infinity, latestStart: Infinity })),
      isOptional,
      release: leastOf(low, span.start),
      latestStart: greatestOf(low, span.start),
      latestEnd: greatestOf(low, span.end),
      before: [],
      after: [],
      weight: 0,
    });
    if (span.start.view !== ZERO_VIEW) this.startOf.set(span.start.view, place);
    if (span.end.view !== span.start.view) this.endOf.set(span.end.view, place);
    // Only starts are pushed later.
    this.isWhole &&=
      isOptional || leastOf(low, span.end) <= leastOf(low, span.start) + shortestOf(this.operations[place]);
    return place;
  }

  /** False if the problem has no such shape. */
  addAlternatives(): boolean {
    const { alternatives, low } = this.problem;
    return alternatives.every(({ modes, ...span }) => {
      const fits = (length: number): boolean =>
        length >= leastOf(low, span.length) && length <= greatestOf(low, span.length);
      const sure = modes.filter(({ chosen }) => isSure(low, chosen));
      const open = (sure.length > 0 ? sure : modes).filter(
        ({ chosen, length }) => !isRuledOut(low, chosen) && fits(length),
      );
      const isShared =
        this.startOf.has(span.start.view) || open.some(({ chosen }) => this.modeOf.has(variableOfView(chosen.view)));
      if (open.length === 0 || sure.length > 1 || isShared) return false;
      const operation = this.operations[this.add(span, open)];
      for (const mode of operation.modes)
        if (!isSure(low, mode.chosen)) this.modeOf.set(variableOfView(mode.chosen.view), mode);
      if (span.length.view !== ZERO_VIEW) this.byLength.set(variableOfView(span.length.view), operation);
      return true;
    });
  }

  private modesRunning(task: Task): readonly Mode[] | undefined {
    const { low } = this.problem;
    const { start, length, busy } = task;
    const known = this.operations[this.startOf.get(start.view) ?? -1];
    const mode = this.modeOf.get(variableOfView(busy.view));
    const hasOneLength = leastOf(low, length) === greatestOf(low, length);
    if (isRuledOut(low, busy)) return [];
    if (mode)
      return (start.view === ZERO_VIEW || known?.modes.includes(mode)) && mode.chosen.view === busy.view
        ? [mode]
        : undefined;
    if (known)
      return isSure(low, busy) || busy.view === length.view ? known.modes.filter((each) => each.length > 0) : undefined;
    if (!hasOneLength || start.view & 1) return undefined;
    if (isSure(low, busy))
      return this.operations[this.add(task, [{ chosen: TRUE, length: leastOf(low, length) }])].modes;
    if (task.end.view !== start.view) return undefined;
    const ways = [
      { chosen: busy, length: leastOf(low, length) },
      { chosen: negated(busy), length: 0 },
    ];
    const [running] = this.operations[this.add(task, ways, true)].modes;
    this.modeOf.set(variableOfView(busy.view), running);
    return [running];
  }

  /** Takes the clauses that say when a mode may run. */
  addWindows(): void {
    const confines = (excuse: Literal, { view, bound }: Literal): boolean => {
      const mode = this.modeOf.get(variableOfView(excuse.view));
      const time = viewOf(variableOfView(view));
      const operation = this.operations[this.startOf.get(time) ?? this.endOf.get(time) ?? -1];
      if (mode?.chosen.view !== opposite(excuse.view) || !operation?.modes.includes(mode)) return false;
      const toStart = this.startOf.has(time) ? operation.span.start.offset : operation.span.end.offset - mode.length;
      if (view === time) mode.release = Math.max(mode.release, bound + toStart);
      else mode.latestStart = Math.min(mode.latestStart, toStart - bound);
      return true;
    };
    const isWindow = ([a, b, more]: readonly Literal[]): boolean =>
      b !== undefined && !more && (confines(a, b) || confines(b, a));
    for (const clause of this.problem.clauses) if (!isWindow(clause)) this.isWhole = false;
  }

  addResource(
    tasks: readonly Task[],
    heights: readonly number[],
    capacity: number,
    kindOf?: readonly number[],
  ): boolean {
    const resource = this.capacities.push(capacity) - 1;
    return tasks.every((task, k) => {
      const modes = this.modesRunning(task);
      const isRepeated = modes?.some(({ uses }) => uses.at(-1)?.resource === resource);
      for (const { uses, length } of modes ?? [])
        uses.push({ resource, offset: 0, length, height: heights[k], kind: kindOf?.[k] ?? 0 });
      return modes !== undefined && !isRepeated && heights[k] <= capacity;
    });
  }

  /** The operation of which a view is the start or the end, which is a new one that takes no time if there is none. */
  private operationAt(view: number): number | undefined {
    const known = this.startOf.get(view) ?? this.endOf.get(view);
    const variable = variableOfView(view);
    const isTime =
      !this.modeOf.has(variable) && !this.byLength.has(variable) && Number.isFinite(this.problem.low[view]);
    if (known !== undefined || view & 1 || view === ZERO_VIEW || !isTime) return known;
    const moment = { view, offset: 0 };
    return this.add({ start: moment, end: moment, length: { view: ZERO_VIEW, offset: 0 } }, [
      { chosen: TRUE, length: 0 },
    ]);
  }

  addArcs(): void {
    const { precedences, low } = this.problem;
    for (const { from, to, lag, when } of precedences) {
      const [earlier, later] = from & 1 ? [opposite(to), opposite(from)] : [from, to];
      const [a, b] = isSure(low, when) ? [earlier, later].map((view) => this.operationAt(view)) : [];
      this.isWhole &&= a !== undefined && b !== undefined;
      if (a === undefined || b === undefined) continue;
      const [first, second] = [this.operations[a], this.operations[b]];
      // The shortest mode stands for all, which may ask more than the precedence does.
      const toEnd = this.startOf.has(earlier) ? first.span.start.offset + shortestOf(first) : first.span.end.offset;
      const toStart = this.startOf.has(later) ? second.span.start.offset : second.span.end.offset - shortestOf(second);
      const arc = { other: b, lag: lag - toEnd + toStart };
      if (a !== b || arc.lag + Math.max(...first.modes.map(({ length }) => length)) > 0) first.after.push(arc);
    }
  }

  addCosts(): void {
    const { views, weights } = this.problem.costs;
    for (const [k, view] of views.entries()) {
      const sign = view & 1 ? -1 : 1;
      const mode = this.modeOf.get(variableOfView(view));
      const operation = this.operations[this.operationAt(view) ?? -1];
      const lasting = this.endOf.has(view) ? operation : this.byLength.get(variableOfView(view));
      if (mode) mode.cost += sign * weights[k];
      if (operation) operation.weight += weights[k];
      for (const each of lasting?.modes ?? []) each.cost += sign * weights[k] * each.length;
      this.isWhole &&= mode !== undefined || operation !== undefined || lasting !== undefined;
    }
  }
}
