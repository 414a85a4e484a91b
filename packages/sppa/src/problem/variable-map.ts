/** The way between a problem's columns and the model's variables. */
import { type Form, valueOfForm, withoutConstant } from "./form.js";
import { type Frame, intoFrame, outOfFrame } from "./frame.js";

/** In place of the column of a variable that presolve has taken out. */
export const REMOVED = -1;

/**
 * A variable that presolve took out, as a form over those that were left, all in the frame's coordinates. The helpers
 * count as variables here, and are numbered after the model's.
 */
export interface PostsolveStep {
  readonly variable: number;
  readonly form: Form;
}

export interface VariableMap {
  /** For each variable of the model: its column, or `REMOVED`. */
  readonly columnOf: Int32Array;
  /** The same for each helper that a step of `postsolve` reads. */
  readonly helperColumns?: Int32Array;
  /** The coordinates in which the columns count the variables, where those are not the model's own. */
  readonly frame?: Frame;
  /** A stack: the last step is undone first. */
  readonly postsolve: readonly PostsolveStep[];
}

/** The map of a problem whose first `count` columns are the model's variables, as lowering leaves it. */
export function leadingColumns(count: number, frame?: Frame): VariableMap {
  return { columnOf: Int32Array.from({ length: count }, (_, variable) => variable), frame, postsolve: [] };
}

/** The model's variable that a column stands for, or −1 for a helper. It searches, so it is not for loops. */
export function variableOf({ columnOf }: VariableMap, column: number): number {
  return columnOf.indexOf(column);
}

/** For each variable that postsolve knows, of the model and then the helpers: its column, or `REMOVED`. */
export function tracedColumns({ columnOf, helperColumns }: VariableMap): Int32Array {
  return helperColumns ? Int32Array.from([...columnOf, ...helperColumns]) : columnOf;
}

/** `constantShare` is 1 for a point, and 0 for a direction. */
function coordinatesOf(map: VariableMap, values: Float64Array, constantShare: number): Float64Array {
  const traced = tracedColumns(map);
  const coordinates = new Float64Array(traced.length);
  for (let variable = 0; variable < traced.length; variable++) {
    if (traced[variable] !== REMOVED) coordinates[variable] = values[traced[variable]];
  }
  for (const { variable, form } of map.postsolve.toReversed()) {
    coordinates[variable] = valueOfForm(constantShare === 1 ? form : withoutConstant(form), coordinates);
  }
  return coordinates.subarray(0, map.columnOf.length);
}

/** The value of each variable of the model, at a point of the problem. */
export function variablesAt(map: VariableMap, values: Float64Array): Float64Array {
  return coordinatesOf(map, values, 1).map((coordinate, variable) => outOfFrame(map.frame, variable, coordinate));
}

/** How each variable of the model moves along a direction of the problem. */
export function variablesAlong(map: VariableMap, direction: Float64Array): Float64Array {
  return coordinatesOf(map, direction, 0).map((step, variable) => step * (map.frame?.unit[variable] ?? 1));
}

/** Values of some variables, as values of their columns. */
export function columnValues(map: VariableMap, byVariable: Iterable<readonly [number, number]>): Map<number, number> {
  const byColumn = new Map<number, number>();
  for (const [variable, value] of byVariable) {
    const column = map.columnOf[variable];
    if (column !== REMOVED) byColumn.set(column, intoFrame(map.frame, variable, value));
  }
  return byColumn;
}
