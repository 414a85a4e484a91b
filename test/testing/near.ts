import { expect } from "vitest";

/** The tolerance is absolute up to 1, and relative above. */
export function expectNear(
  actual: number | null | undefined,
  expected: number,
  tolerance: number,
  label = "objective",
) {
  const error = Math.abs((actual ?? Number.NaN) - expected);
  expect(error, `${label} is ${actual}, not ${expected}`).toBeLessThanOrEqual(
    tolerance * Math.max(1, Math.abs(expected)),
  );
}
