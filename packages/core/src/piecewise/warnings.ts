import type { PiecewiseLinearFunction } from "./piecewise-linear-function.js";

/**
 * One warning for each family of functions that has a doubt: about its first such member, and how many others.
 * Those that were warned of where they were declared are left out.
 */
export function piecewiseWarnings(functions: Iterable<PiecewiseLinearFunction>): string[] {
  const families = new Map<string, { family: string; first: string; others: number }>();
  for (const fn of functions) {
    const doubt = fn.isWarnedOf ? undefined : fn.doubt;
    if (!doubt) continue;
    const [family] = String(fn.name).split("[");
    const key = `${doubt.option} ${family}`;
    const known = families.get(key);
    if (known) known.others++;
    else families.set(key, { family, first: `${fn.name} ${doubt.text}`, others: 0 });
  }
  return Array.from(families.values(), ({ family, first, others }) =>
    others > 0 ? `${first} (and ${others} more of ${family})` : first,
  );
}
