import { withCapacity } from "@sppa/core";
import type { Calendar, Use } from "./shop.js";

/** The load of a resource over time. Step k has `loads[k]`, from `times[k]` up to the next, and the last has none. */
export class Profile implements Calendar {
  private times = new Float64Array(16);
  private loads = new Float64Array(16);
  private steps = 0;

  constructor(private readonly capacity: number) {
    this.clear();
  }

  clear(): void {
    this.times[0] = -Infinity;
    this.loads[0] = 0;
    this.steps = 1;
  }

  /** Most tasks are placed near the end. */
  private stepAt(time: number): number {
    const { times } = this;
    let last = this.steps - 1;
    let stride = 1;
    while (last >= stride && times[last - stride + 1] > time) {
      last -= stride;
      stride *= 2;
    }
    let first = Math.max(0, last - stride + 1);
    while (first < last) {
      const middle = (first + last + 1) >> 1;
      if (times[middle] > time) last = middle - 1;
      else first = middle;
    }
    return first;
  }

  fit(earliest: number, { length, height }: Use): number {
    const { times, loads, steps } = this;
    const room = this.capacity - height;
    let start = earliest;
    for (let step = this.stepAt(start); step < steps && times[step] < start + length; step++)
      if (loads[step] > room) start = times[step + 1];
    return start;
  }

  add(start: number, { length, height }: Use): void {
    const first = this.splitAt(start);
    const end = this.splitAt(start + length);
    const { loads } = this;
    for (let step = first; step < end; step++) loads[step] += height;
    if (loads[end] === loads[end - 1]) this.remove(end);
    if (loads[first] === loads[first - 1]) this.remove(first);
  }

  private splitAt(time: number): number {
    const step = this.stepAt(time);
    if (this.times[step] === time) return step;
    if (this.steps === this.times.length) {
      this.times = withCapacity(this.times, this.steps + 1);
      this.loads = withCapacity(this.loads, this.steps + 1);
    }
    const { times, loads } = this;
    for (let later = this.steps++; later > step; later--) {
      times[later] = times[later - 1];
      loads[later] = loads[later - 1];
    }
    times[step + 1] = time;
    return step + 1;
  }

  private remove(step: number): void {
    const { times, loads } = this;
    this.steps--;
    for (let later = step; later < this.steps; later++) {
      times[later] = times[later + 1];
      loads[later] = loads[later + 1];
    }
  }
}
