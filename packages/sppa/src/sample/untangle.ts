/** Gauss-Jordan elimination on a model's linear equations, after which each has a variable that no other one reads. */
import { type Model, sum } from "@sppa/core";
import { isContinuous, partsOf, type Relation } from "./relations.js";

/** Σ slope · variable = side. */
interface Equation {
  readonly slopes: Map<number, number>;
  side: number;
}

/** A slope that elimination leaves at this share of its parts is their rounding. */
const CANCELLED = 1e-12;
/** A variable with more room than this makes no better pivot. */
const AMPLE_ROOM = 1e6;

function asEquation({ view: { columns } }: Model, { body, lower, upper }: Relation): Equation | undefined {
  const { constant, slopes, curved } = partsOf(columns, body);
  return lower === upper && curved.length === 0 ? { slopes, side: upper - constant } : undefined;
}

function eliminate(column: number, pivot: Equation, other: Equation): void {
  const factor = (other.slopes.get(column) ?? 0) / (pivot.slopes.get(column) as number);
  if (factor === 0) return;
  other.side -= factor * pivot.side;
  for (const [each, slope] of pivot.slopes) {
    const rest = (other.slopes.get(each) ?? 0) - factor * slope;
    if (Math.abs(rest) > CANCELLED * Math.abs(factor * slope)) other.slopes.set(each, rest);
    else other.slopes.delete(each);
  }
}

/** The same constraints, less the equations that follow from others. */
export function untangled(model: Model, relations: readonly Relation[]): Relation[] {
  const { columns } = model.view;
  const linear = relations.map((relation) => asEquation(model, relation));
  const equations = linear.filter((equation) => equation !== undefined);
  const roomOf = ([column, slope]: [number, number]): number =>
    isContinuous(columns, column)
      ? Math.abs(slope) * Math.min(AMPLE_ROOM, columns.upper[column] - columns.lower[column])
      : 0;
  for (const pivot of equations) {
    const [roomiest] = [...pivot.slopes].sort((a, b) => roomOf(b) - roomOf(a));
    if (!roomiest || roomOf(roomiest) === 0) continue;
    for (const other of equations) if (other !== pivot) eliminate(roomiest[0], pivot, other);
  }
  const rewritten = equations
    .filter(({ slopes }) => slopes.size > 0)
    .map(({ slopes, side }) => ({
      body: sum(slopes, ([column, slope]) => columns.variable(column).times(slope)),
      lower: side,
      upper: side,
    }));
  return [...relations.filter((_, at) => !linear[at]), ...rewritten];
}
