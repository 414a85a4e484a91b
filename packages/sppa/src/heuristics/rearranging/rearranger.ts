/** Simulated annealing on an arrangement, in longer and longer runs. A missed constraint has a price. */
import { type Random, randomInteger } from "@sppa/core";
import { clamp } from "../../problem/problem.js";
import type { Arrangement } from "./arrangement.js";

/** The temperature falls between these multiples of the average change of a random move. */
const COOLING = { permutations: { from: 0.2, to: 0.004 }, table: { from: 0.17, to: 0.04 } };
const STAGES = 40;
/** The work of the first run, for each cell, and the factor by which each run is longer than the last. */
const RUN = { first: 3000, growth: 3, most: 1e10 };
const SAMPLES = 200;
/** So often a move is chosen with no regard to what it has gained. */
const BLIND_CHANCE = 0.05;
/** The price of a miss rises after a stage in which something was always missed, and falls after another. */
const PRICE = { rise: 1.3, fall: 0.9, most: 100 };
/** Sums gather rounding, which must not pass for a gain. */
const LEAST_GAIN = 1e-10;
const MOVES_PER_YIELD = 50;

export class Rearranger {
  /** The best arrangement that misses nothing, by column. */
  best: Float64Array | undefined;
  /** How many runs in a row have brought no gain. */
  vainRuns = 0;
  private record = Infinity;
  private price = 1;
  private firstPrice = 1;
  private hasKept = false;
  /** By move: how often it has gained of late, at what work, and the running total of their claims. */
  private readonly gains: number[];
  private readonly works: number[];
  private readonly claims: number[];

  /** The last run is paced to end when no seconds are left. */
  constructor(
    private readonly arrangement: Arrangement,
    private readonly random: Random,
    private readonly secondsLeft: () => number,
  ) {
    this.gains = arrangement.moves.map(() => 0);
    this.works = arrangement.moves.map(() => 0);
    this.claims = arrangement.moves.map((_, move) => move + 1);
    this.note();
  }

  private get energy(): number {
    const { sheet, guide, miss } = this.arrangement;
    const energy = sheet.values[guide] + this.price * sheet.values[miss];
    return Number.isNaN(energy) ? Infinity : energy;
  }

  private note(): void {
    const { sheet, cost, miss, cellOf } = this.arrangement;
    if (sheet.values[miss] > 0) return;
    this.hasKept = true;
    if (!(sheet.values[cost] < this.record)) return;
    this.record = sheet.values[cost] - LEAST_GAIN * Math.abs(sheet.values[cost]);
    this.best = new Float64Array(cellOf.length).map((_, column) => sheet.values[cellOf[column]] + 0);
    sheet.work += 2 * cellOf.length;
  }

  private pickMove(): number {
    const { claims, random } = this;
    if (random() < BLIND_CHANCE) return randomInteger(random, 0, claims.length - 1);
    const drawn = random() * claims[claims.length - 1];
    return claims.findIndex((claim) => claim >= drawn);
  }

  private weighMoves(): void {
    const { gains, works, claims } = this;
    const average = works.reduce((total, work) => total + work, 1) / works.length;
    for (const move of claims.keys()) {
      claims[move] = (move > 0 ? claims[move - 1] : 0) + (gains[move] + 1) / (works[move] + average / 10);
      gains[move] /= 2;
      works[move] /= 2;
    }
  }

  /** Sets the price of a miss from random moves, and gives the average change of the cost. */
  private *survey(): Generator<undefined, number> {
    const { sheet, cost, miss, moves } = this.arrangement;
    const changes = [0, 0];
    const counts = [0, 0];
    for (let sample = 0; sample < SAMPLES; sample++) {
      const before = [cost, miss].map((cell) => sheet.values[cell]);
      moves[this.pickMove()](sheet, this.random);
      sheet.recompute();
      for (const [k, cell] of [cost, miss].entries()) {
        const change = Math.abs(sheet.values[cell] - before[k]);
        if (!(change > 0 && change < Infinity)) continue;
        changes[k] += change;
        counts[k]++;
      }
      sheet.undo();
      yield;
    }
    const [ofCost, ofMiss] = changes.map((total, k) => total / counts[k] || 1);
    this.price = ofCost / ofMiss;
    this.firstPrice = this.price;
    return ofCost;
  }

  private step(temperature: number): void {
    const { sheet, moves, cost, miss } = this.arrangement;
    // Most moves of a table break a rule, and are soonest dropped at the first.
    const isStrict = this.arrangement.kind === "table" && sheet.values[miss] === 0;
    const { work } = sheet;
    const before = this.energy;
    const formerCost = sheet.values[cost];
    const move = this.pickMove();
    moves[move](sheet, this.random);
    const isPossible = sheet.recompute(isStrict);
    this.works[move] += sheet.work - work;
    const rise = isPossible ? this.energy - before : Infinity;
    if (rise > 0 && this.random() >= Math.exp(-rise / temperature)) {
      sheet.undo();
      return;
    }
    sheet.keep();
    // Mending a miss often only takes back the move before.
    if (rise < 0 && (!this.best || sheet.values[cost] < formerCost)) this.gains[move]++;
    this.note();
  }

  private *run(scale: number, work: number): Generator<undefined> {
    const { sheet } = this.arrangement;
    const { from, to } = COOLING[this.arrangement.kind];
    for (let stage = 1; stage <= STAGES; stage++) {
      const temperature = scale * from * (to / from) ** (stage / STAGES);
      this.hasKept = false;
      const leftAfter = this.secondsLeft() * (1 - 1 / (STAGES + 1 - stage));
      for (const end = sheet.work + work / STAGES; sheet.work < end && !(this.secondsLeft() < leftAfter); yield)
        for (let move = 0; move < MOVES_PER_YIELD; move++) this.step(temperature);
      this.price = clamp(
        this.price * (this.hasKept ? PRICE.fall : PRICE.rise),
        temperature,
        PRICE.most * this.firstPrice,
      );
      this.weighMoves();
      sheet.refresh();
    }
  }

  /** Yields after each few moves. */
  *steps(): Generator<undefined, void> {
    const { sheet } = this.arrangement;
    const scale = yield* this.survey();
    let seconds = 0;
    for (
      let work = RUN.first * sheet.values.length;
      this.secondsLeft() > 0;
      work = Math.min(RUN.most, work * RUN.growth)
    ) {
      const left = this.secondsLeft();
      const { record } = this;
      const isLast = seconds * RUN.growth * (1 + RUN.growth) > left;
      yield* this.run(scale, isLast ? Infinity : work);
      seconds = left - this.secondsLeft();
      this.vainRuns = this.record < record ? 0 : this.vainRuns + 1;
    }
  }
}
