import { type Block, judgeAt, type Model, type PackedNames, packNames, type SolvedState } from "@sppa/core";
import { type Activities, activitiesAt } from "./activities.js";
import type { ConstraintState } from "./explanation.js";
import { type ResultRow, type RowSource, rowsOf } from "./result-rows.js";

export type Duals = Pick<SolvedState, "rowDuals" | "reducedCosts">;

export interface NamedNumbers {
  readonly names: readonly string[];
  readonly numbers: Float64Array;
}

/** NaN where a constraint has no such number. */
export interface ConstraintList extends Activities {
  readonly names: readonly string[];
  readonly dual: Float64Array;
}

/** A list in the form that crosses between threads fastest. */
export type Packed<List> = Omit<List, "names"> & { readonly packedNames: PackedNames };

/** The numbers of a solution, by family and as lists. */
export interface Tables {
  values(): Packed<NamedNumbers>;
  constraints(): Packed<ConstraintList>;
  reducedCosts(): Packed<NamedNumbers> | null;
  rowsOf(name: string, headings?: readonly string[]): ResultRow[];
}

export function known(value = Number.NaN): number | null {
  return Number.isFinite(value) ? value + 0 : null;
}

export function constraintStateAt({ activity, slack, dual }: Packed<ConstraintList>, at: number): ConstraintState {
  return { activity: known(activity[at]), slack: known(slack[at]), dual: known(dual[at]) };
}

/** The names and places of the members of `blocks` that `wanted` accepts. */
function select(
  blocks: readonly Block[],
  wanted: (index: number) => boolean,
): { packedNames: PackedNames; places: Int32Array } {
  const isLeftOut = new Uint8Array(blocks.reduce((total, { space }) => total + space.size, 0));
  const places = new Int32Array(isLeftOut.length);
  let member = 0;
  let count = 0;
  for (const { first, space } of blocks) {
    for (let index = first; index < first + space.size; index++, member++) {
      if (wanted(index)) places[count++] = index;
      else isLeftOut[member] = 1;
    }
  }
  return { packedNames: packNames(blocks, count < member ? isLeftOut : undefined), places: places.subarray(0, count) };
}

function pick(numbers: ArrayLike<number> | undefined, places: Int32Array): Float64Array {
  const picked = new Float64Array(places.length);
  if (!numbers) return picked.fill(Number.NaN);
  for (let k = 0; k < places.length; k++) picked[k] = numbers[places[k]] + 0;
  return picked;
}

/** The numbers are taken at once, since the model may change. Names cost more than a solve, so they wait until asked for. */
export class SolutionTables implements Tables {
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

  values(): Packed<NamedNumbers> {
    const { packedNames, places } = select([...this.variables, ...this.definitions], () => true);
    return { packedNames, numbers: pick(this.numbers, places) };
  }

  rowsOf(name: string, headings?: readonly string[]): ResultRow[] {
    const { numbers, activities, duals } = this;
    const variables: RowSource = {
      blocks: [...this.variables, ...this.definitions],
      numbersAt: (at, { suffix }) => ({ [suffix?.slice(1) ?? "value"]: known(numbers[at]) }),
    };
    const stateAt = (row: number): ResultRow => {
      return {
        activity: known(activities.activity[row]),
        slack: known(activities.slack[row]),
        dual: known(duals.rowDuals?.[row]),
      };
    };
    const constraints: RowSource = {
      blocks: this.rows,
      numbersAt: (row) => (this.inactive.has(row) ? undefined : stateAt(row)),
    };
    return rowsOf([variables, constraints], name, headings);
  }

  reducedCosts(): Packed<NamedNumbers> | null {
    const { reducedCosts } = this.duals;
    if (!reducedCosts) return null;
    const { packedNames, places } = select(this.variables, (column) => Number.isFinite(reducedCosts[column]));
    return { packedNames, numbers: pick(reducedCosts, places) };
  }

  constraints(): Packed<ConstraintList> {
    const { packedNames, places } = select(this.rows, (row) => !this.inactive.has(row));
    const { activity, slack } = this.activities;
    return {
      packedNames,
      activity: pick(activity, places),
      slack: pick(slack, places),
      dual: pick(this.duals.rowDuals, places),
    };
  }
}
