import { type PackedNames, unpackNames } from "@sppa/core";
import type { Answer, Named, PackedAnswer, PackedPoint, Point } from "../outcome.js";

function withNames<List extends { readonly packedNames: PackedNames }>(list: List): Named<List> {
  let names: readonly string[] | undefined;
  return {
    ...list,
    get names(): readonly string[] {
      names ??= [...unpackNames(list.packedNames)];
      return names;
    },
  };
}

/** The answer with names, which are written out only if they are read. */
export function unpacked(answer: PackedAnswer): Answer {
  if (answer.values) return unpackedPoint(answer);
  const { repair, ...rest } = answer;
  return repair ? { ...rest, repair: { ...repair, plan: unpackedPoint(repair.plan) } } : rest;
}

export function unpackedPoint(answer: PackedPoint): Point {
  const { values, constraints, reducedCosts } = answer;
  return {
    ...answer,
    values: withNames(values),
    constraints: withNames(constraints),
    reducedCosts: reducedCosts && withNames(reducedCosts),
  };
}
