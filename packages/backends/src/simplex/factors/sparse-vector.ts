/** Stands for a sum that has cancelled, so that its place is not listed twice. */
const CANCELLED = 1e-50;

/** A vector that lists the places where it is not 0. */
export class SparseVector {
  readonly values: Float64Array;
  readonly places: Int32Array;
  count = 0;

  constructor(size: number) {
    this.values = new Float64Array(size);
    this.places = new Int32Array(size);
  }

  clear(): void {
    const { values, places, count } = this;
    for (let k = 0; k < count; k++) values[places[k]] = 0;
    this.count = 0;
  }

  set(place: number, value: number): void {
    if (this.values[place] === 0) {
      this.places[this.count] = place;
      this.count++;
    }
    this.values[place] = value === 0 ? CANCELLED : value;
  }

  add(place: number, value: number): void {
    this.set(place, this.values[place] + value);
  }
}
