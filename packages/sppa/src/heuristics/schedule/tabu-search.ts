/**
 * Tabu search on a critical path, for the makespan of a shop of machines. An operation moves to an end of its block, or
 * from an end into it (Zhang and others, Computers and Operations Research 34, 2007), or to another machine
 * (Mastrolilli and Gambardella, Journal of Scheduling 3, 2000). Moves are judged by the longest path through them.
 */
import { type Random, randomInteger } from "@sppa/core";
import type { Plan } from "./plan.js";
import { NONE, Sequences } from "./sequences.js";
import type { Shop } from "./shop.js";

/** The search ends after so many moves without a gain. */
const PATIENCE = 5000;
/** A reversal is barred for at least so many moves, and up to so many more. */
const TENURE = { least: 6, spread: 8 };
/** Pairs of operations are hashed into a table of this size. A collision only bars a move for a while. */
const TABLE_SIZE = 2 ** 16;
const HASH_FACTOR = 40503;
/** An operation passes no more than so many others. */
const LONGEST_SHIFT = 40;
/** For each operation of a block. */
const INNER_MOVES = 3;

/** The one operation whose start is the whole cost, if there is one. */
export function sinkOf({ operations }: Shop): number | undefined {
  const costly = [...operations.keys()].filter((k) => operations[k].weight > 0);
  return costly.length === 1 && operations.every(({ modes }) => modes.every(({ cost }) => cost === 0))
    ? costly[0]
    : undefined;
}

export class TabuSearch {
  private readonly sequences: Sequences;
  private readonly barredUntil = new Int32Array(TABLE_SIZE);
  private readonly path: Int32Array;
  private readonly trialHeads: Float64Array;
  private clock = 0;
  private record = Infinity;
  private ownWork = 0;
  /** The best move so far of this step: what it promises, how many promise as much, and where on the path it is from and to. */
  private readonly choice = { estimate: Infinity, ties: 0, from: 0, to: 0, mode: 0, earlier: NONE };

  constructor(
    private readonly shop: Shop,
    private readonly sink: number,
    private readonly random: Random,
  ) {
    this.sequences = new Sequences(shop, "heads and tails");
    this.path = this.sequences.path;
    this.trialHeads = new Float64Array(shop.operations.length);
  }

  get work(): number {
    return this.ownWork + this.sequences.work;
  }

  /** Yields each plan that is better than the last, and `undefined` after the other moves. */
  *from(list: Int32Array, modes: Int32Array): Generator<Plan | undefined> {
    const { sequences, sink } = this;
    sequences.load(list, modes);
    this.clock += TENURE.least + TENURE.spread;
    this.record = Infinity;
    for (let idle = 0; idle < PATIENCE; idle++) {
      if (sequences.head[sink] < this.record) {
        this.record = sequences.head[sink];
        idle = 0;
        yield sequences.plan;
      } else yield;
      if (!this.step()) return;
    }
  }

  /** False if there is no move at all. */
  private step(): boolean {
    const { path, choice, sequences } = this;
    const start = sequences.tracePath(this.sink, this.random);
    this.clock++;
    choice.estimate = Infinity;
    choice.ties = 0;
    for (let first = start, last = start; first < path.length; first = ++last) {
      while (last + 1 < path.length && sequences.next[path[last]] === path[last + 1]) last++;
      this.weighBlock(first, last);
    }
    for (let place = start; place < path.length; place++) this.weighModes(place);
    if (choice.ties === 0) return false;
    const { from, to, mode, earlier } = choice;
    const moved = path[from];
    const until = this.clock + TENURE.least + randomInteger(this.random, 0, TENURE.spread);
    if (from === to) this.barredUntil[this.slotOf(moved, -1 - sequences.modes[moved])] = until;
    for (let place = from + 1; place <= to; place++) this.barredUntil[this.slotOf(moved, path[place])] = until;
    for (let place = to; place < from; place++) this.barredUntil[this.slotOf(path[place], moved)] = until;
    sequences.move(moved, mode, earlier);
    return true;
  }

  /** For `a` before `b`, or with a negative `b` for a mode of `a`. */
  private slotOf(a: number, b: number): number {
    return (Math.imul(a, HASH_FACTOR) + b) & (TABLE_SIZE - 1);
  }

  private weighBlock(first: number, last: number): void {
    for (let place = first; place < last; place++) this.weighShift(place, last);
    for (let place = first + 1; place <= last && last > first + 1; place++) this.weighShift(place, first);
    for (let place = first + 2; place < last; place++) this.weighShift(first, place);
    for (let place = first + 1; place < last - 1; place++) this.weighShift(last, place);
    // With changeovers, a move inside a block can shorten it too.
    for (let left = this.sequences.hasChangeovers ? INNER_MOVES * (last - first - 2) : 0; left > 0; left--) {
      const from = randomInteger(this.random, first + 1, last - 1);
      const to = randomInteger(
        this.random,
        Math.max(first, from - LONGEST_SHIFT),
        Math.min(last, from + LONGEST_SHIFT),
      );
      if (from !== to) this.weighShift(from, to);
    }
  }

  /** The operation at place `from` of the path goes to place `to`, within one block. */
  private weighShift(from: number, to: number): void {
    if (Math.abs(to - from) > LONGEST_SHIFT) return;
    const { path, trialHeads, barredUntil, clock, sequences } = this;
    const { head, tail, ownHead, ownTail, length, previous, next, modes } = sequences;
    const moved = path[from];
    const passed = path[to];
    const isForward = to > from;
    const mayCycle = isForward ? tail[passed] < ownTail[moved] : head[passed] + length[passed] < ownHead[moved];
    if (mayCycle && Math.abs(to - from) > 1) return;
    const first = isForward ? from : to;
    const last = isForward ? to : from;
    const step = isForward ? 1 : -1;
    const earlier = previous[path[first]];
    let time = earlier === NONE ? -Infinity : head[earlier] + length[earlier];
    let isBarred = false;
    let neighbour = earlier;
    for (let place = first; place <= last; place++) {
      const operation = place === to ? moved : path[place + step];
      time += sequences.waitBetween(neighbour, operation);
      neighbour = operation;
      trialHeads[place] = Math.max(ownHead[operation], time);
      time = trialHeads[place] + length[operation];
      if (place !== to)
        isBarred ||= barredUntil[isForward ? this.slotOf(operation, moved) : this.slotOf(moved, operation)] > clock;
    }
    let estimate = -Infinity;
    neighbour = next[path[last]];
    time = neighbour === NONE ? 0 : tail[neighbour];
    for (let place = last; place >= first; place--) {
      const operation = place === to ? moved : path[place + step];
      time += sequences.waitBetween(operation, neighbour);
      neighbour = operation;
      time = length[operation] + Math.max(ownTail[operation], time);
      if (trialHeads[place] + time > estimate) estimate = trialHeads[place] + time;
    }
    this.ownWork += 8 + 4 * (last - first);
    this.consider(estimate, isBarred, from, to, modes[moved], isForward ? passed : earlier);
  }

  /** Each place on another machine that is neither before an operation that must be earlier, nor after one that must be later. */
  private weighModes(place: number): void {
    const { sequences } = this;
    const { head, tail, ownHead, ownTail, length, next, firstOn, modes, machine } = sequences;
    const moved = this.path[place];
    const ways = this.shop.operations[moved].modes;
    const ready = ownHead[moved];
    const rest = ownTail[moved];
    for (let mode = 0; mode < ways.length; mode++) {
      const target = ways[mode].uses.length > 0 ? ways[mode].uses[0].resource : NONE;
      if (mode === modes[moved]) continue;
      const isBarred = this.barredUntil[this.slotOf(moved, -1 - mode)] > this.clock;
      let earlier = NONE;
      for (let later = target === NONE ? NONE : firstOn[target]; ; later = next[later]) {
        this.ownWork += 2;
        if (later === moved && target === machine[moved]) continue;
        const isLate = later === NONE || head[later] + length[later] > ready;
        const isLong = later !== NONE && tail[later] > rest;
        if (isLate || !isLong) {
          const free =
            earlier === NONE
              ? ready
              : head[earlier] + length[earlier] + sequences.waitBetween(earlier, moved, NONE, mode);
          const onward = later === NONE ? rest : sequences.waitBetween(moved, later, mode) + tail[later];
          const estimate = Math.max(free, ready) + ways[mode].length + Math.max(onward, rest);
          this.consider(estimate, isBarred, place, place, mode, earlier);
        }
        if (isLate && !isLong) break;
        earlier = later;
      }
    }
  }

  private consider(promised: number, isBarred: boolean, from: number, to: number, mode: number, earlier: number): void {
    const { choice } = this;
    // Where all moves are barred, any one of them is made.
    const estimate = isBarred && promised >= this.record ? Infinity : promised;
    if (estimate > choice.estimate) return;
    choice.ties = estimate < choice.estimate ? 1 : choice.ties + 1;
    if (choice.ties > 1 && this.random() * choice.ties >= 1) return;
    choice.estimate = estimate;
    choice.from = from;
    choice.to = to;
    choice.mode = mode;
    choice.earlier = earlier;
  }
}
