import { shuffled } from "@sppa/core";
import { type Box, clamp, copyBox, evaluateTerms } from "../problem/problem.js";
import type { Search } from "./search.js";
import { windowAround } from "./window.js";

/** A random point: anywhere in a window of random reach, or the best point with some of its columns drawn afresh. */
export function randomPoint(search: Search, box: Box): Float64Array {
  const { random, problem, best, free } = search;
  const base = best && random() < 0.6 ? best : undefined;
  const centre = base ?? search.startPoint();
  const window = windowAround(box, free, centre, 10 ** (3.5 * random() ** 2 - 0.5));
  const share = base ? Math.max(1 / free.length, random() ** 2) : 1;
  const pull = base && random() < 0.4 ? 0.03 ** random() : 1;
  const logarithmic = random() < 0.25;
  const values = centre.slice();
  for (const column of free) {
    const [low, high] = [window.lower[column], window.upper[column]];
    const at = logarithmic && low >= 0 && !problem.integer[column] ? 1e-4 ** random() : random();
    if (random() < share) values[column] += pull * (low + at * (high - low) - values[column]);
    values[column] = clamp(values[column], low, high);
  }
  evaluateTerms(problem.terms, values);
  return values;
}

/** Pins the integers one at a time near their values in `guide`, following each with propagation. */
export function roundByPropagation(search: Search, from: Box, guide: Float64Array): Box | undefined {
  let box = copyBox(from);
  const doubt = (column: number): number =>
    Math.min(Math.abs(guide[column] - Math.round(guide[column])), 0.3) - 1e-3 * Math.min(guide[column], 1);
  for (const column of shuffled(search.random, search.integers).sort((a, b) => doubt(a) - doubt(b))) {
    const [low, high] = [box.lower[column], box.upper[column]];
    if (low === high) continue;
    const nearest = clamp(Math.round(guide[column]), low, high);
    const toward = guide[column] > nearest ? 1 : -1;
    const pinned = (value: number): boolean => {
      const trial = copyBox(box);
      trial.lower[column] = trial.upper[column] = value;
      search.charge(2 * trial.lower.length + 500);
      if (value < low || value > high || !search.propagator.tighten(trial, Infinity, [column])) return false;
      box = trial;
      return true;
    };
    if (![nearest, nearest + toward, nearest - toward].some(pinned)) return undefined;
  }
  return box;
}

/** Local solves from the model's start and then from random points. Integers are first relaxed, then rounded. */
export async function* multistart(search: Search): AsyncGenerator<void> {
  const { problem, integers, random } = search;
  for (let round = 0; ; round++) {
    const start = round < 2 ? search.startPoint() : randomPoint(search, problem.box);
    const near = round < 2 ? round === 1 : random() < 0.6;
    if (round === 0) search.offer(start);
    const relaxed =
      integers.length > 0 && (round === 0 || random() < 0.5)
        ? search.local.solve(problem.box, start, { near })?.values
        : undefined;
    const box = roundByPropagation(search, problem.box, relaxed ?? start);
    if (box) search.descend(box, relaxed ?? start, { near });
    yield;
  }
}
