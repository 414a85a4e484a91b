/** Simulated annealing for a problem of choices alone, many times as fast as that for any integers. */
import { randomInteger } from "@sppa/core";
import { evaluateTerms } from "../../problem/problem.js";
import type { Steps } from "../../run/method.js";
import type { Search } from "../search.js";
import type { Choices } from "./choices.js";
import { Slopes } from "./slopes.js";

/** The first cooling has so many sweeps. Later ones may be longer, by so many doublings. */
const FIRST_SWEEPS = 20;
const MOST_DOUBLINGS = 9;
/** The first temperature lies between these shares of a typical change at a random point, and the last is a share of it. */
const HOT = { least: 0.1, most: 0.5 };
const COOLING = 0.2;
/** A rise of so many temperatures is never taken. */
const HOPELESS = 12;
/** The effort of judging a move, and of an entry in making one. A turn ends after about the last. */
const EFFORT = { move: 35, entry: 10, turn: 2e7 };
/** A level that gains less than this share may owe that to the rounding of the updates. */
const LEAST_GAIN = 1e-9;

class Walk {
  private readonly slopes: Slopes;
  private readonly taken: Int32Array;
  private moves = 0;
  private record: { level: number; taken: Int32Array } | undefined;

  constructor(
    private readonly search: Search,
    private readonly choices: Choices,
  ) {
    this.slopes = new Slopes(choices);
    this.taken = new Int32Array(choices.options.length).fill(choices.none);
    this.sweep(Infinity);
  }

  get effort(): number {
    return EFFORT.move * this.moves + EFFORT.entry * this.slopes.work;
  }

  /** The root mean square of what a move would change. */
  get typicalChange(): number {
    const { slope } = this.slopes;
    const changes = this.choices.options.flatMap((listed, choice) =>
      listed.map((option) => slope[option] - slope[this.taken[choice]]).filter((change) => change !== 0),
    );
    return Math.sqrt(changes.reduce((total, change) => total + change * change, 0) / changes.length) || 1;
  }

  /** Tries another option of each choice, by Metropolis's rule. At an infinite temperature, takes one at random. */
  sweep(temperature: number): void {
    const { slopes, taken, choices } = this;
    const { random } = this.search;
    const { slope } = slopes;
    for (let choice = 0; choice < taken.length; choice++) {
      const listed = choices.options[choice];
      const old = taken[choice];
      const skipsOld = temperature < Infinity;
      let option = listed[skipsOld && listed.length === 2 ? 0 : Math.floor(random() * (listed.length - +skipsOld))];
      if (option === old && skipsOld) option = listed[listed.length - 1];
      const rise = slope[option] - slope[old];
      // A move that changes nothing is not always made, or a sweep would undo the last.
      const isLevel = rise === 0 && skipsOld;
      if (isLevel ? random() < 0.5 : rise > HOPELESS * temperature) continue;
      if (rise > 0 && random() > Math.exp(-rise / temperature)) continue;
      if (rise > 0 && skipsOld) this.noteRecord();
      slopes.move(old, -1);
      slopes.move(option, 1);
      taken[choice] = option;
    }
    this.moves += taken.length;
  }

  private noteRecord(): void {
    const { level } = this.slopes;
    if (!this.record || level < this.record.level - LEAST_GAIN * Math.abs(level))
      this.record = { level, taken: this.taken.slice() };
  }

  /** Offers the best point so far, unless the search has one as good. */
  offerRecord(): void {
    const { problem, run } = this.search;
    this.noteRecord();
    const { level = Infinity, taken = [] } = this.record ?? {};
    if (level >= run.ledger.incumbent - LEAST_GAIN * Math.abs(level)) return;
    const values = new Float64Array(problem.size);
    for (const option of taken) if (option !== this.choices.none) values[option] = 1;
    evaluateTerms(problem.terms, values);
    this.search.offer(values);
  }
}

export async function* choiceAnnealing(search: Search, choices: Choices): Steps {
  const { random } = search;
  const walk = new Walk(search, choices);
  const { typicalChange } = walk;
  let charged = 0;
  for (let round = 0; ; round++) {
    const sweeps = FIRST_SWEEPS * 2 ** randomInteger(random, 0, Math.min(MOST_DOUBLINGS, round));
    const hot = typicalChange * HOT.least * (HOT.most / HOT.least) ** random();
    walk.sweep(Infinity);
    for (let sweep = 1; sweep <= sweeps; sweep++) {
      walk.sweep(sweep < sweeps ? hot * COOLING ** (sweep / sweeps) : 0);
      if (sweep === sweeps) walk.offerRecord();
      else if (walk.effort - charged < EFFORT.turn) continue;
      search.charge(walk.effort - charged);
      charged = walk.effort;
      yield;
    }
  }
}
