/**
 * A model as the subject of a direct search, which takes all of it for one black box. The variables that equations
 * define are computed, and their bounds become constraints.
 */
import { judgeAt, type Model } from "@sppa/core";
import { modelPoint } from "../problem/model-point.js";
import type { Box } from "../problem/problem.js";
import { directionOf } from "../verify/yardstick.js";
import type { Axis, Measurement, Subject } from "./direct/subject.js";
import { allOrFirstError, type Examiner } from "./examiner.js";
import type { Definition, Relation } from "./relations.js";

/** What can be computed before any call, or else only after the calls. */
export interface Stage {
  readonly definitions: Definition[];
  readonly relations: Relation[];
}

/** Each at most 0, or 0 for an equation. */
function missesOf(relations: readonly Relation[], point: Float64Array): Float64Array {
  const judge = judgeAt(point);
  return Float64Array.from(relations, ({ body, lower, upper }) =>
    upper < Infinity ? judge.value(body) - upper : lower - judge.value(body),
  );
}

function define(definitions: readonly Definition[], point: Float64Array): void {
  for (const { column, parts, side, limit } of definitions) {
    point[column] = 0;
    const judge = judgeAt(point);
    const edges = parts.map(
      ({ coefficient, relation: { body, lower, upper } }) =>
        ((upper < Infinity ? upper : lower) - judge.value(body)) / coefficient,
    );
    point[column] = side > 0 ? Math.max(limit, ...edges) : Math.min(limit, ...edges);
  }
}

export class WholeModel implements Subject {
  readonly axes: readonly Axis[];
  readonly isEquation: readonly boolean[];
  private readonly model: Model;

  /** `columns` are the variables on the axes. The others that no equation defines stay as they are in `base`. */
  constructor(
    private readonly examiner: Examiner,
    private readonly stages: { known: Stage; simulated: Stage },
    private readonly columns: readonly number[],
    private readonly base: Float64Array,
    box: Box,
  ) {
    this.model = examiner.run.model;
    const { integer, choices, start } = this.model.view.columns;
    this.axes = columns.map((column) => ({
      lower: box.lower[column],
      upper: box.upper[column],
      integer: integer[column] === 1,
      choices: choices.get(column)?.filter((choice) => choice >= box.lower[column] && choice <= box.upper[column]),
      start: start.has(column) ? base[column] : undefined,
    }));
    this.isEquation = stages.simulated.relations.map(({ lower, upper }) => lower === upper);
  }

  /** From the model's variables to the axes. */
  readonly onAxes = (point: Float64Array): Float64Array => Float64Array.from(this.columns, (column) => point[column]);

  knownRows(point: Float64Array): Float64Array {
    const { relations } = this.stages.known;
    return relations.length === 0 ? new Float64Array() : missesOf(relations, this.withKnown(point));
  }

  async measure(points: readonly Float64Array[]): Promise<(Measurement | undefined)[]> {
    await this.breathe();
    return allOrFirstError(points.map((point) => this.measureOne(point)));
  }

  breathe(): Promise<void> {
    return this.examiner.breathe();
  }

  private withKnown(onAxes: Float64Array): Float64Array {
    const point = this.base.slice();
    for (const [axis, column] of this.columns.entries()) point[column] = onAxes[axis];
    define(this.stages.known.definitions, point);
    return point;
  }

  private async measureOne(onAxes: Float64Array): Promise<Measurement | undefined> {
    const { model, examiner } = this;
    const { simulations } = examiner;
    const { definitions, relations } = this.stages.simulated;
    // A defined variable may pass its bound by rounding, and no call is made there.
    const point = modelPoint(model, this.withKnown(onAxes));
    const isNew = simulations.callsAt(point).some(({ value }) => value === undefined);
    const calls = await simulations.simulatePoint(point);
    define(definitions, point);
    const hasValue = point.every(Number.isFinite) && !calls.some(({ value }) => Number.isNaN(value));
    const inBounds = modelPoint(
      model,
      point.map((value) => (Number.isFinite(value) ? value : 0)),
    );
    if (isNew) simulations.notePoint(inBounds);
    const isFeasible = examiner.examineIfKnown(inBounds)?.level !== undefined;
    const objective = model.objective ? directionOf(model) * judgeAt(point).value(model.objective.expr) : 0;
    const constraints = missesOf(relations, point);
    if (!hasValue || !Number.isFinite(objective) || !constraints.every(Number.isFinite)) return undefined;
    return { objective, constraints, isFeasible };
  }
}
