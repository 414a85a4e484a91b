import { placesOf } from "./places.js";

export interface Sample {
  readonly point: readonly number[];
  readonly value: number;
}

/** One sample for each place, with the mean of the values there. A running mean leaves equal values as they are. */
export function averaged(samples: readonly Sample[]): Sample[] {
  const places = placesOf(samples.map(({ point }) => point));
  const means: { point: readonly number[]; value: number; count: number }[] = [];
  samples.forEach(({ point, value }, k) => {
    means[places[k]] ??= { point, value, count: 0 };
    const mean = means[places[k]];
    mean.count++;
    mean.value += (value - mean.value) / mean.count;
  });
  return means;
}
