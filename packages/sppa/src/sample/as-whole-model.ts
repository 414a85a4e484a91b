/** Tells whether a model is mostly one black box, and sorts its constraints for a direct search. */
import type { Expression, Model } from "@sppa/core";
import type { Box } from "../problem/problem.js";
import { surveyCalls } from "../run/simulation/calls.js";
import type { Examiner } from "./examiner.js";
import { pushedVariables } from "./pushed-variables.js";
import { columnsIn, definitionsAmong, isContinuous, type Relation, relationsOf } from "./relations.js";
import { untangled } from "./untangle.js";
import { type Stage, WholeModel } from "./whole-model.js";

/** With more rows, the algebra is the larger part of the model, and is better left to a solver. */
const MOST_ROWS = 300;
/** Up to this many variables, a call is better modelled in its own arguments, with the algebra kept exact. */
const FEW_INPUTS = 3;
/** A search on the whole model pays for every call at each point, so it is for those with few. */
const MOST_SITES = 4;

function isRestriction({ lower, upper }: Relation): boolean {
  return lower > -Infinity || upper < Infinity;
}

function halvesOf(relation: Relation): Relation[] {
  return [
    { ...relation, upper: Infinity },
    { ...relation, lower: -Infinity },
  ];
}

function boundsAsRelations({ view: { columns } }: Model, column: number): Relation[] {
  const range = { body: columns.variable(column), lower: columns.lower[column], upper: columns.upper[column] };
  return halvesOf(range).filter(isRestriction);
}

function stagesOf(
  model: Model,
  relations: readonly Relation[],
  inputs: ReadonlySet<number>,
): { known: Stage; simulated: Stage } {
  const known: Stage = { definitions: [], relations: [] };
  const simulated: Stage = { definitions: [], relations: [] };
  const stageOf = (...some: Relation[]): Stage => {
    const bodies = some.map(({ body }) => body);
    const reads = columnsIn(bodies);
    const isLate =
      surveyCalls(bodies).calls.length > 0 || simulated.definitions.some(({ column }) => reads.has(column));
    return isLate ? simulated : known;
  };
  const rest = new Set(relations);
  for (const definition of [...definitionsAmong(model, relations), ...pushedVariables(model, relations, inputs)]) {
    const { column, parts, side, limit } = definition;
    const stage = stageOf(...parts.map(({ relation }) => relation));
    const isKept = ({ lower, upper }: Relation): boolean =>
      Number.isFinite(limit) && (side > 0 ? lower : upper) === limit;
    stage.definitions.push(definition);
    stage.relations.push(...boundsAsRelations(model, column).filter((bound) => !isKept(bound)));
    for (const { relation } of parts) rest.delete(relation);
  }
  for (const relation of rest) {
    const stage = stageOf(relation);
    const isDiscrete = [...columnsIn([relation.body])].every((column) => !isContinuous(model.view.columns, column));
    // Whole steps can land on an equation, so for them it is two inequalities like any others.
    stage.relations.push(...(stage === known && isDiscrete ? halvesOf(relation) : [relation]).filter(isRestriction));
  }
  return { known, simulated };
}

/** `undefined` if the model is better taken as algebra around its black boxes. `box` holds every feasible point. */
export function asWholeModel(examiner: Examiner, box: Box, centre: Float64Array): WholeModel | undefined {
  const { model } = examiner.run;
  const { rows, definitions } = model.view;
  const {
    survey: { calls },
    siteCount: sites,
  } = examiner.simulations;
  const relations = sites <= MOST_SITES && rows.count <= MOST_ROWS ? relationsOf(model) : undefined;
  if (!relations) return undefined;
  const inputs = columnsIn(calls.flatMap(({ args }) => args));
  const stages = stagesOf(model, untangled(model, relations), inputs);
  const { known, simulated } = stages;
  if (known.relations.some(({ lower, upper }) => lower === upper)) return undefined;

  const defined = new Set([...known.definitions, ...simulated.definitions].map(({ column }) => column));
  const isAxis = (column: number): boolean => box.lower[column] < box.upper[column] && !defined.has(column);
  const axesBehind = (args: readonly Expression[]): number[] => {
    const reads = columnsIn(args);
    for (const { column, parts } of known.definitions.toReversed())
      if (reads.has(column))
        for (const other of columnsIn(parts.map(({ relation }) => relation.body))) reads.add(other);
    return [...reads].filter(isAxis);
  };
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
  if (axes.length > 0 && !isOneBox && !isMostlyOneBox) return undefined;

  return new WholeModel(examiner, stages, axes, centre, box);
}
