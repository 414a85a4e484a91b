/** Where a variable stands in a basis, in HiGHS's codes. Its codes above `AT_UPPER` are nonbasic at no stated bound. */
export const AT_LOWER = 0;
export const BASIC = 1;
export const AT_UPPER = 2;

/** The way in which a variable can leave its bound: 1 from the lower, −1 from the upper, and 0 if it is basic. */
export function inward(status: number): number {
  return BASIC - status;
}

/** The other bound. A basic variable stays basic. */
export function opposite(status: number): number {
  return Math.abs(AT_UPPER - status);
}
