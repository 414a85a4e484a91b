import { type Block, judgeAt, type Model, nameInBlock, type SolvedState } from "@sppa/core";
import { type Activities, activitiesAt } from "./activities.js";
import type { ConstraintState } from "./explanation.js";

export type Duals = Pick<SolvedState, "rowDuals" | "reducedCosts">;

/** Lists cross between threads much faster than an object with a key for each name. */
export interface NamedNumbers {
  readonly names: readonly string[];
  readonly numbers: Float64Array;
}

/** NaN where a constraint has no such number. */
export interface ConstraintList extends Activities {
  readonly names: readonly string[];
  readonly dual: Float64Array;
}

export function constraintStateAt({ activity, slack, dual }: ConstraintList, at: number): ConstraintState {
  const known = (value: number): number | null => (Number.isFinite(value) ? value + 0 : null);
  return { activity: known(activity[at]), slack: known(slack[at]), dual: known(dual[at]) };
}

/** The names and places of the members of `blocks` that `wanted` accepts. */
function select(blocks: readonly Block[], wanted: (index: number) => boolean): { names: string[]; places: number[] } {
  const names: string[] = [];
  const places: number[] = [];
  for (const block of blocks) {
    for (let at = 0; at < block.space.size; at++) {
      if (!wanted(block.first + at)) continue;
      names.push(nameInBlock(block, at));
      places.push(block.first + at);
    }
  }
  return { names, places };
}

function pick(numbers: ArrayLike<number> | undefined, places: readonly number[]): Float64Array {
  const picked = new Float64Array(places.length).fill(Number.NaN);
  if (numbers) for (let k = 0; k < places.length; k++) picked[k] = numbers[places[k]] + 0;
  return picked;
}

/** The numbers are taken at once, since the model may change. Names cost more than a solve, so they wait until asked for. */
export class SolutionTables {
  private readonly variables: readonly Block[];
  private readonly definitions: Block[] = [];
  private readonly rows: readonly Block[];
  private readonly inactive: ReadonlySet<number>;
  private readonly numbers: Float64Array;
  private readonly activities: Activities;

  constructor(
    model: Model,
    point: Float64Array,
    private readonly duals: Duals,
  ) {
    const { columns, rows, declarations, definitions } = model.view;
    const judge = judgeAt(point);
    this.variables = [...columns.blocks];
    // The rows that tie the parts of an interval together are not the user's constraints.
    this.rows = rows.blocks.filter((block) => block.suffix === undefined);
    this.inactive = new Set(rows.inactive);
    this.activities = activitiesAt(model, point);
    this.numbers = new Float64Array(point.length + definitions.length);
    this.numbers.set(point);
    let next = point.length;
    for (const { kind, family } of declarations.values()) {
      if (kind !== "expression") continue;
      this.definitions.push({ name: family.name, space: family.space, first: next });
      for (const named of family) this.numbers[next++] = judge.value(named);
    }
  }

  values(): NamedNumbers {
    const { names, places } = select([...this.variables, ...this.definitions], () => true);
    return { names, numbers: pick(this.numbers, places) };
  }

  reducedCosts(): NamedNumbers | null {
    const { reducedCosts } = this.duals;
    if (!reducedCosts) return null;
    const { names, places } = select(this.variables, (column) => Number.isFinite(reducedCosts[column]));
    return { names, numbers: pick(reducedCosts, places) };
  }

  constraints(): ConstraintList {
    const { names, places } = select(this.rows, (row) => !this.inactive.has(row));
    const { activity, slack } = this.activities;
    return {
      names,
      activity: pick(activity, places),
      slack: pick(slack, places),
      dual: pick(this.duals.rowDuals, places),
    };
  }
}
