/** Chooses the next decision: the open literal that has been in most recent conflicts (Moskewicz and others, 2001). */
import { withCapacity } from "@sppa/core";
import { type View, variableOfView, viewOf } from "../problem/discrete.js";
import { NONE, type Trail } from "./trail.js";

/** Each conflict counts this many times as much as the one before. */
const GROWTH = 1 / 0.95;
const LARGEST_ACTIVITY = 1e100;
/** The work of a step through the heap. */
const HEAP_WORK = 12;
/** Bounds the memory where ranges are wide. */
const MOST_ATOMS = 2e6;

/** An atom is a literal `variable ≥ bound`, or its negation. */
export class Activity {
  readonly variables: number[] = [];
  readonly bounds: number[] = [];
  private activities = new Float64Array(0);
  private increment = 1;
  private readonly heap: number[] = [];
  private placeOf = new Int32Array(0);
  /** By variable: its one atom if it has two values, or else its atoms by their bounds. */
  private readonly atomsOf: (number | Map<number, number> | undefined)[] = [];
  /** The atoms that have left the heap, and the level from which each is decided. */
  private readonly taken: number[] = [];
  private readonly takenAt: number[] = [];

  /** The bounds of the variables that are not `splittable` never become atoms, unless they have only two values. */
  constructor(
    private readonly trail: Trail,
    splittable: Uint8Array,
    firstActivity: (variable: number) => number,
  ) {
    const { low } = trail;
    for (let variable = 0; variable < splittable.length; variable++) {
      const least = low[viewOf(variable)];
      const width = -low[viewOf(variable, -1)] - least;
      if (width === 1) this.atomsOf.push(this.addAtom(variable, least + 1, firstActivity(variable)));
      else this.atomsOf.push(width > 1 && splittable[variable] ? new Map() : undefined);
    }
  }

  private addAtom(variable: number, bound: number, activity: number): number {
    const atom = this.variables.push(variable) - 1;
    this.bounds.push(bound);
    this.activities = withCapacity(this.activities, atom + 1);
    this.placeOf = withCapacity(this.placeOf, atom + 1);
    this.activities[atom] = activity;
    this.rise(atom, this.heap.length);
    return atom;
  }

  readonly bump = (view: View, bound: number): void => {
    const variable = variableOfView(view);
    const atoms = this.atomsOf[variable];
    if (atoms === undefined) return;
    const threshold = view & 1 ? 1 - bound : bound;
    const atom = typeof atoms === "number" ? atoms : atoms.get(threshold);
    this.trail.work += HEAP_WORK;
    if (atom !== undefined) {
      this.activities[atom] += this.increment;
      if (this.placeOf[atom] !== NONE) this.rise(atom, this.placeOf[atom]);
    } else if (typeof atoms !== "number" && this.bounds.length < MOST_ATOMS) {
      atoms.set(threshold, this.addAtom(variable, threshold, this.increment));
    }
  };

  endConflict(): void {
    this.increment *= GROWTH;
    if (this.increment < LARGEST_ACTIVITY) return;
    this.activities = this.activities.map((activity) => activity / LARGEST_ACTIVITY);
    this.increment /= LARGEST_ACTIVITY;
  }

  private rise(atom: number, from: number): void {
    const { heap, placeOf, activities } = this;
    let place = from;
    if (place === heap.length) heap.push(atom);
    while (place > 0 && activities[heap[(place - 1) >> 1]] < activities[atom]) {
      heap[place] = heap[(place - 1) >> 1];
      placeOf[heap[place]] = place;
      place = (place - 1) >> 1;
    }
    heap[place] = atom;
    placeOf[atom] = place;
  }

  private removeFirst(): void {
    const { heap, placeOf, activities } = this;
    placeOf[heap[0]] = NONE;
    const atom = heap.pop() as number;
    if (heap.length === 0) return;
    let place = 0;
    for (let child = 1; child < heap.length; child = 2 * place + 1) {
      if (child + 1 < heap.length && activities[heap[child + 1]] > activities[heap[child]]) child++;
      if (activities[heap[child]] <= activities[atom]) break;
      heap[place] = heap[child];
      placeOf[heap[place]] = place;
      place = child;
    }
    heap[place] = atom;
    placeOf[atom] = place;
  }

  /** The most active atom that is still open, or `NONE`. */
  next(): number {
    const { heap, trail } = this;
    while (heap.length > 0) {
      const atom = heap[0];
      const view = viewOf(this.variables[atom]);
      if (trail.low[view] < this.bounds[atom] && -trail.low[view ^ 1] >= this.bounds[atom]) return atom;
      trail.work += 2 * HEAP_WORK;
      this.removeFirst();
      if (trail.level === 0) continue;
      this.taken.push(atom);
      this.takenAt.push(trail.level);
    }
    return NONE;
  }

  backtrack(level: number): void {
    const { taken, takenAt } = this;
    while (takenAt.length > 0 && takenAt[takenAt.length - 1] > level) {
      takenAt.pop();
      this.rise(taken.pop() as number, this.heap.length);
    }
  }
}
