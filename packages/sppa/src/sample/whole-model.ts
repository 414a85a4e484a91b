/**
 * A model as the subject of a direct search, which takes all of it for one black box. The variables that equations
 * define are computed, and their bounds become constraints.
 */
import { judgeAt, type Model } from "@sppa/core";
import { modelPoint } from "../problem/model-point.js";
import { type Box, clamp } from "../problem/problem.js";
import { siteOf, surveyCalls } from "../run/simulation/calls.js";
import { directionOf } from "../verify/yardstick.js";
import type { Axis, Measurement, Subject } from "./direct/subject.js";
import { allOrFirstError, type Examiner } from "./examiner.js";
import { columnsIn, type Definition, definitionsAmong, type Relation, relationsOf } from "./relations.js";

/** With more rows, the algebra is the larger part of the model, and is better left to a solver. */
const MOST_ROWS = 300;
/** Up to this many variables, a call is better modelled in its own arguments, with the algebra kept exact. */
const FEW_INPUTS = 3;
/** A search on the whole model pays for every call at each point, so it is for those with few. */
const MOST_SITES = 4;

/** What can be computed before any call, or else only after the calls. */
interface Stage {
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
  for (const { column, coefficient, relation } of definitions) {
    point[column] = 0;
    point[column] = (relation.upper - judgeAt(point).value(relation.body)) / coefficient;
  }
}

function boundsAsRelations({ view: { columns } }: Model, column: number): Relation[] {
  const body = columns.variable(column);
  const sides = [
    { body, lower: columns.lower[column], upper: Infinity },
    { body, lower: -Infinity, upper: columns.upper[column] },
  ];
  return sides.filter(({ lower, upper }) => lower > -Infinity || upper < Infinity);
}

function stagesOf(model: Model, relations: readonly Relation[]): { known: Stage; simulated: Stage } {
  const known: Stage = { definitions: [], relations: [] };
  const simulated: Stage = { definitions: [], relations: [] };
  const stageOf = ({ body }: Relation): Stage => {
    const reads = columnsIn([body]);
    const isLate =
      surveyCalls([body]).calls.length > 0 || simulated.definitions.some(({ column }) => reads.has(column));
    return isLate ? simulated : known;
  };
  const rest = new Set(relations);
  for (const definition of definitionsAmong(model, relations)) {
    const stage = stageOf(definition.relation);
    stage.definitions.push(definition);
    stage.relations.push(...boundsAsRelations(model, definition.column));
    rest.delete(definition.relation);
  }
  for (const relation of rest)
    if (relation.lower > -Infinity || relation.upper < Infinity) stageOf(relation).relations.push(relation);
  return { known, simulated };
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

/** `undefined` if the model is better taken as algebra around its black boxes. `box` holds every feasible point. */
export function asWholeModel(examiner: Examiner, box: Box): WholeModel | undefined {
  const { model } = examiner.run;
  const { columns, rows, definitions } = model.view;
  const { calls } = examiner.simulations.survey;
  const sites = new Set(calls.map(siteOf)).size;
  const relations = sites <= MOST_SITES && rows.count <= MOST_ROWS ? relationsOf(model) : undefined;
  if (!relations) return undefined;
  const stages = stagesOf(model, relations);
  const { known, simulated } = stages;
  if (known.relations.some(({ lower, upper }) => lower === upper)) return undefined;

  const defined = new Set([...known.definitions, ...simulated.definitions].map(({ column }) => column));
  const isAxis = (column: number): boolean => box.lower[column] < box.upper[column] && !defined.has(column);
  const axesBehind = (args: (typeof calls)[number]["args"]): number[] => {
    const reads = columnsIn(args);
    for (const { column, relation } of known.definitions.toReversed())
      if (reads.has(column)) for (const other of columnsIn([relation.body])) reads.add(other);
    return [...reads].filter(isAxis);
  };
  const inputs = columnsIn(calls.flatMap(({ args }) => args));
  if (simulated.definitions.some(({ column }) => inputs.has(column))) return undefined;
  const trees = [
    ...relations.map(({ body }) => body),
    ...definitions,
    ...(model.objective ? [model.objective.expr] : []),
  ];
  const axes = [...columnsIn(trees)].filter(isAxis).sort((a, b) => a - b);
  const widest = Math.max(...calls.map(({ args }) => axesBehind(args).length));
  const isOneBox = widest === axes.length && sites === 1;
  const isMostlyOneBox = widest > FEW_INPUTS && 2 * widest > axes.length;
  if (axes.length === 0 || !(isOneBox || isMostlyOneBox)) return undefined;

  const base = box.lower.map((low, column) => clamp(columns.start.get(column) ?? 0, low, box.upper[column]));
  return new WholeModel(examiner, stages, axes, modelPoint(model, base), box);
}
