import type { Calendar, Use } from "./shop.js";

interface Booking {
  readonly start: number;
  readonly end: number;
  readonly kind: number;
}

/** The tasks on a machine that has changeovers, in the order of time. */
export class Timeline implements Calendar {
  private bookings: Booking[] = [];

  constructor(private readonly times: readonly (readonly number[])[]) {}

  clear(): void {
    this.bookings = [];
  }

  /** The place of the first task that starts after `time`. */
  private placeAfter(time: number): number {
    let first = 0;
    for (let last = this.bookings.length; first < last; ) {
      const middle = (first + last) >> 1;
      if (this.bookings[middle].start > time) last = middle;
      else first = middle + 1;
    }
    return first;
  }

  fit(earliest: number, { length, kind }: Use): number {
    const { bookings, times } = this;
    for (let place = this.placeAfter(earliest); ; place++) {
      const last = place > 0 ? bookings[place - 1] : undefined;
      const start = last ? Math.max(earliest, last.end + times[last.kind][kind]) : earliest;
      if (place === bookings.length || start + length + times[kind][bookings[place].kind] <= bookings[place].start)
        return start;
    }
  }

  add(start: number, { length, kind }: Use): void {
    this.bookings.splice(this.placeAfter(start), 0, { start, end: start + length, kind });
  }
}
