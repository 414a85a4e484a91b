/**
 * Where an operation must follow another without a wait, or within some time, a plan keeps the two together as one:
 * a train. The second then starts as early as it may.
 */
import type { Arc, Operation, Use } from "./shop.js";

interface Car {
  readonly operation: number;
  /** From the start of its train. */
  readonly offset: number;
}

function trainsOf(operations: readonly Operation[]): Car[][] {
  const isCoupled = (from: number, { other }: Arc): boolean =>
    operations[from].modes.length === 1 &&
    operations[other].modes.length === 1 &&
    operations[other].after.some((back) => back.other === from);
  // Of the two arcs, the one that asks for more time leads forward.
  const reach = (from: number, { lag }: Arc): number => operations[from].modes[0].length + lag;
  const leadsOn = (from: number, arc: Arc): boolean =>
    isCoupled(from, arc) &&
    operations[arc.other].after.every(
      (back) => back.other !== from || (reach(from, arc) - reach(arc.other, back) || arc.other - from) > 0,
    );
  const onward = operations.map(({ after }, k) => after.filter((arc) => leadsOn(k, arc)));
  const followers = new Set(onward.flat().map(({ other }) => other));
  const placed = new Set<number>();
  const leaders = [...operations.keys()].filter((k) => !followers.has(k));
  return leaders.map((leader) => {
    const cars: Car[] = [{ operation: leader, offset: 0 }];
    for (const { operation, offset } of cars) {
      for (const arc of onward[operation])
        if (!placed.has(arc.other)) cars.push({ operation: arc.other, offset: offset + reach(operation, arc) });
      for (const { other } of onward[operation]) placed.add(other);
    }
    return cars;
  });
}

function meet(a: Use, b: Use): boolean {
  return a.resource === b.resource && a.offset < b.offset + b.length && b.offset < a.offset + a.length;
}

function joined(operations: readonly Operation[], cars: readonly Car[]): Operation {
  const [first] = cars.map(({ operation }) => operations[operation]);
  if (cars.length === 1) return { ...first, after: [] };
  const parts = cars.map(({ operation, offset }) => ({
    ...operations[operation],
    offset,
    mode: operations[operation].modes[0],
  }));
  const length = Math.max(...parts.map(({ offset, mode }) => offset + mode.length));
  const uses = parts.flatMap(({ offset, mode }) => mode.uses.map((use) => ({ ...use, offset })));
  return {
    ...first,
    modes: [{ ...first.modes[0], length, uses }],
    cars: parts.map(({ span, offset, mode }) => ({ span, offset, mode })),
    release: Math.max(...parts.map(({ release, offset }) => release - offset)),
    latestStart: Math.min(
      ...parts.map(
        ({ latestStart, latestEnd, offset, mode }) => Math.min(latestStart, latestEnd - mode.length) - offset,
      ),
    ),
    latestEnd: Infinity,
    after: [],
    weight: parts.reduce((total, { weight }) => total + weight, 0),
  };
}

/** `undefined` if some train would break a rule by itself. `isFussy` tells the resources that have changeovers. */
export function inTrains(
  operations: readonly Operation[],
  isFussy: (resource: number) => boolean,
): Operation[] | undefined {
  const trains = trainsOf(operations);
  const cars = trains.flatMap((train, place) => train.map((car) => ({ ...car, train: place })));
  const carOf = new Map(cars.map((car) => [car.operation, car]));
  if (cars.length !== operations.length || carOf.size < cars.length || cars.some(({ offset }) => offset < 0))
    return undefined;
  const result = trains.map((train) => joined(operations, train));
  for (const { operation, offset, train } of cars) {
    const { modes, after } = operations[operation];
    const toEnd = trains[train].length === 1 ? 0 : offset + modes[0].length - result[train].modes[0].length;
    for (const { other, lag } of after) {
      const next = carOf.get(other) as (typeof cars)[number];
      const arc = { other: next.train, lag: toEnd + lag - next.offset };
      if (next.train !== train) result[train].after.push(arc);
      else if (trains[train].length === 1 || arc.lag + result[train].modes[0].length > 0) return undefined;
    }
  }
  const clashes = (uses: readonly Use[]): boolean =>
    uses.some((a, k) => uses.slice(0, k).some((b) => meet(a, b) || (a.resource === b.resource && isFussy(a.resource))));
  return result.some(({ modes }) => clashes(modes[0].uses)) ? undefined : result;
}
