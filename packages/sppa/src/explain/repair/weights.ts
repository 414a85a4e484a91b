/** The option `mayGive`: which right sides and bounds a repair may move, and what a unit of each costs. */
import {
  didYouMean,
  formatName,
  type Model,
  ModelError,
  parseEntryName,
  positionsNamed,
  sidesOf,
  splitNames,
} from "@sppa/core";

export type Side = "lower" | "upper";

/** `Infinity` for what must stay. */
export interface Weights {
  readonly rows: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The columns that were named with `.lb` or `.ub`. */
  readonly named: Set<number>;
}

const EVERYTHING = "*";
const SIDES: ReadonlyMap<string | undefined, readonly Side[]> = new Map([
  [undefined, ["lower", "upper"]],
  ["lb", ["lower"]],
  ["ub", ["upper"]],
] as const);

function refusal(item: string, cause: string): ModelError {
  return new ModelError(`${item} cannot give in a repair: ${cause}`);
}

function weightOf(item: string, text: string | undefined): number {
  const weight = text === undefined ? 1 : /^(never|inf)$/i.test(text) ? Infinity : Number(text);
  if (weight > 0) return weight;
  throw refusal(item, "a weight is a number above 0, or `never`");
}

/** The rows or the columns that a name stands for. */
function indicesOf({ view }: Model, kind: "rows" | "columns", text: string): number[] {
  const { name, subscripts } = parseEntryName(text);
  return view[kind].blocks.flatMap(({ space, first, suffix, ...block }) => {
    if (space.areNames) return [space.positionOf([text])].flatMap((at) => (at < 0 ? [] : first + at));
    if (block.name !== name || suffix !== undefined) return [];
    return positionsNamed(space, subscripts).map((at) => first + at);
  });
}

function setWeight(model: Model, weights: Weights, item: string, weight: number): void {
  const { name, subscripts = [], suffix } = parseEntryName(item);
  const rows = indicesOf(model, "rows", item);
  const columns = indicesOf(model, "columns", item);
  const sides = SIDES.get(suffix);
  const { declarations } = model.view;
  if (rows.length + columns.length === 0) {
    const kind = declarations.get(name)?.kind;
    const isFamily = kind === "constraint" || kind === "variable";
    if (isFamily && subscripts.length === 0) return;
    const hint = isFamily ? "" : didYouMean(name, [...declarations.keys()]);
    throw refusal(item, `the model has no constraint or variable ${formatName(name, subscripts)}${hint}`);
  }
  if (!sides && columns.length > 0) throw refusal(item, "the bounds of a variable are .lb and .ub");
  const isLogic = (row: number): boolean => !sidesOf(model.view.rows.conditionOf(row));
  if (weight < Infinity && rows.length > 0 && rows.every(isLogic))
    throw refusal(item, "it is a logical condition, and has no right side");
  for (const row of rows) weights.rows[row] = weight;
  if (suffix !== undefined) for (const column of columns) weights.named.add(column);
  for (const column of columns) for (const side of sides ?? []) weights[side][column] = weight;
}

/** A later item of the list overrides an earlier one. */
export function weightsOf(model: Model, list: string = EVERYTHING): Weights {
  const { rows, columns } = model.view;
  const never = (count: number): Float64Array => new Float64Array(count).fill(Infinity);
  const prices = { rows: never(rows.count), lower: never(columns.count), upper: never(columns.count) };
  const weights = { ...prices, named: new Set<number>() };
  for (const written of splitNames(list)) {
    const [, item, number] = /^(.*?)(?:\s*=\s*([^\]=]*))?$/s.exec(written) as RegExpExecArray;
    const weight = weightOf(item, number);
    if (item === EVERYTHING) for (const each of Object.values(prices)) each.fill(weight);
    else setWeight(model, weights, item, weight);
  }
  return weights;
}
