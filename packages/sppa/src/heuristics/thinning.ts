/**
 * For a limit on how many switches are on, where x ≤ U·on. The relaxation hardly feels such a limit, and its switches
 * say nothing. But x/U does: the smallest are switched off, a few at a time, and the rest solved for again. Later runs
 * swap a few of the best point's switches for others. All keep to a short list: the switches that the relaxation uses, or nearly does.
 */
import { type Random, randomInteger } from "@sppa/core";
import { withoutZeros } from "../presolve/without-zeros.js";
import { valueOfForm } from "../problem/form.js";
import { type Box, copyBox, type Problem, type Row } from "../problem/problem.js";
import type { Steps } from "../run/method.js";
import { roundByPropagation } from "./rounding.js";
import { Search } from "./search.js";

/** A switch whose columns use less than this share of their room is as good as off. */
const UNUSED = 1e-5;
/** A step switches off this share of those that are too many. */
const THINNING = 0.4;
/** A later run drops and invites up to so many switches. The method ends after so many runs for each one that is on. */
const MOST_DROPPED = 2;
const MOST_INVITED = 4;
const BARREN_RUNS_PER_SWITCH = 40;
/** It ends sooner where another method has a point that is better by this share. */
const BEHIND = 0.01;
const BARREN_RUNS_IF_BEHIND = 5;
/** A smaller share of the objective is no gain. */
const LEAST_GAIN = 1e-7;
/** The short list is so many times the switches that the relaxation uses. */
const LIST_LENGTH = 1.3;

/** A column that is at most `room` while a switch is on, and 0 otherwise. */
interface Load {
  readonly column: number;
  readonly room: number;
}

/** By switch. */
type Loads = ReadonlyMap<number, readonly Load[]>;

function loadsOf({ rows, integer, termOf, box }: Problem): Loads {
  const loads = new Map<number, Load[]>();
  for (const { form, lower, upper, unless } of rows) {
    const side = upper === 0 && lower < 0 ? 1 : lower === 0 && upper > 0 ? -1 : 0;
    const at = form.coefficients.findIndex((coefficient) => side * coefficient < 0);
    if (unless || form.columns.length !== 2 || at < 0) continue;
    const [binary, column] = [form.columns[at], form.columns[1 - at]];
    const room = -form.coefficients[at] / form.coefficients[1 - at];
    const isSwitch = integer[binary] && box.lower[binary] === 0 && box.upper[binary] === 1;
    if (isSwitch && !integer[column] && !termOf[column] && box.lower[column] === 0 && room > 0)
      loads.set(binary, [...(loads.get(binary) ?? []), { column, room }]);
  }
  return loads;
}

/** The rows that say how many switches may be on, and that can bind. */
function limitsOn({ rows }: Problem, loads: Loads): Row[] {
  return rows.filter(({ form: { columns, coefficients }, upper, unless }) => {
    const [unit] = coefficients;
    const countsSwitches = columns.every((column, k) => loads.has(column) && coefficients[k] === unit);
    return !unless && countsSwitches && unit > 0 && columns.length * unit > upper;
  });
}

function useOf(loads: Loads, binary: number, values: Float64Array): number {
  return Math.max(...(loads.get(binary) ?? []).map(({ column, room }) => values[column] / room));
}

/** The switches, the most used first. */
function byUse(loads: Loads, values: Float64Array): number[] {
  return [...loads.keys()].sort((a, b) => useOf(loads, b, values) - useOf(loads, a, values));
}

/** From one to `most` items, and the earlier ones more often. */
function fromFront(items: readonly number[], most: number, random: Random): number[] {
  const draw = (): number => items[Math.floor(items.length * random() ** 2)];
  return items.length > 0 ? Array.from({ length: randomInteger(random, 1, most) }, draw) : [];
}

class Thinner {
  readonly loads: Loads;
  private readonly limits: readonly Row[];

  /** `search` is on the short list. */
  constructor(readonly search: Search) {
    this.loads = loadsOf(search.problem);
    this.limits = limitsOn(search.problem, this.loads);
  }

  /** False if none of them can be. */
  private switchOff(box: Box, binaries: readonly number[]): boolean {
    return binaries.filter((binary) => this.search.propagator.attempt(box, binary, 0, 0)).length > 0;
  }

  /** The least used of the switches that keep some limit from holding. */
  private surplusAt(values: Float64Array, box: Box): number[] {
    const use = (binary: number): number => useOf(this.loads, binary, values);
    return this.limits.flatMap(({ form, upper }) => {
      const used = form.columns.filter((binary) => box.upper[binary] > 0 && use(binary) > UNUSED);
      const excess = used.length - Math.floor(upper / form.coefficients[0]);
      return used.sort((a, b) => use(a) - use(b)).slice(0, Math.ceil(THINNING * Math.max(0, excess)));
    });
  }

  /** A point that keeps the limits, with the `barred` switches off. */
  pointWithout(barred: readonly number[], start: Float64Array): Float64Array | undefined {
    const { search, loads } = this;
    const box = copyBox(search.problem.box);
    this.switchOff(box, barred);
    let values = start;
    do {
      const relaxed = search.local.solve(box, values);
      if (relaxed?.status !== "converged") return undefined;
      values = relaxed.values;
    } while (this.switchOff(box, this.surplusAt(values, box)));
    const guide = values.map((value, column) => (loads.has(column) ? +(useOf(loads, column, values) > UNUSED) : value));
    const pinned = roundByPropagation(search, box, guide);
    return pinned && search.local.solve(pinned, values, { near: true })?.snapped;
  }
}

/** The columns of the switches that are not on the short list, and of their loads. */
function unlisted(loads: Loads, relaxed: Float64Array): number[] {
  // An interior point leaves an unused column the larger, the less it would cost to use.
  const ranked = byUse(loads, relaxed);
  const idle = ranked.slice(
    Math.ceil(LIST_LENGTH * ranked.filter((binary) => useOf(loads, binary, relaxed) > UNUSED).length),
  );
  return idle.flatMap((binary) => [binary, ...(loads.get(binary) ?? []).map(({ column }) => column)]);
}

export async function* thinning(search: Search): Steps {
  const { problem, random, run } = search;
  const loads = loadsOf(problem);
  const relaxed = limitsOn(problem, loads).length > 0 ? search.relaxed : undefined;
  if (relaxed?.status !== "converged") return;
  const { problem: shortList, kept } = withoutZeros(problem, unlisted(loads, relaxed.values));
  const thinner = new Thinner(new Search(run, shortList));
  const start = Float64Array.from(kept, (column) => relaxed.values[column]);
  const switches = byUse(thinner.loads, start);
  let best = { level: Infinity, on: [] as number[] };
  const patience = (): number => {
    const isBehind = best.level > run.ledger.incumbent + BEHIND * Math.abs(best.level);
    return Math.min(isBehind ? BARREN_RUNS_IF_BEHIND : Infinity, BARREN_RUNS_PER_SWITCH * best.on.length);
  };
  for (let barren = 0; barren <= patience(); barren++) {
    const { work } = thinner.search;
    const outsiders = best.on.length > 0 ? switches.filter((binary) => !best.on.includes(binary)) : [];
    const invited = fromFront(outsiders, MOST_INVITED, random);
    const barred = [
      ...fromFront(best.on, MOST_DROPPED, random),
      ...outsiders.filter((binary) => !invited.includes(binary)),
    ];
    const point = thinner.pointWithout(barred, start);
    search.charge(thinner.search.work - work);
    if (point && valueOfForm(shortList.objective, point) < best.level) {
      const whole = new Float64Array(problem.size);
      for (const [place, column] of kept.entries()) whole[column] = point[place];
      const level = search.offer(whole);
      if (level !== undefined) {
        best = {
          level: level - LEAST_GAIN * Math.abs(level),
          on: byUse(thinner.loads, point)
            .filter((binary) => point[binary] === 1)
            .reverse(),
        };
        barren = 0;
      }
    }
    yield;
  }
}
