const DIGITS = 7;
/** Outside these sizes, the zeros of a number are too many to count. */
const LEAST_PLAIN = 1e-4;
const MOST_PLAIN = 1e12;
const CENTS_FROM = 10 ** (DIGITS - 2);
const LEAST_SHOWN_GAP = 1e-6;

/** Rounded, but never so far that units or cents are lost. */
export function formatNumber(value: number | null | undefined): string {
  if (value === null || value === undefined) return "–";
  if (Number.isSafeInteger(value)) return String(value);
  if (!Number.isFinite(value)) return value > 0 ? "∞" : "-∞";
  const size = Math.abs(value);
  const rounded = Number(size >= CENTS_FROM && size < MOST_PLAIN ? value.toFixed(2) : value.toPrecision(DIGITS));
  return Math.abs(rounded) < LEAST_PLAIN || Math.abs(rounded) >= MOST_PLAIN ? rounded.toExponential() : String(rounded);
}

export function formatGap(gap: number | null): string {
  if (gap === null) return "–";
  return gap > 0 && gap < LEAST_SHOWN_GAP ? "< 0.0001%" : `${Number((100 * gap).toPrecision(2))}%`;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

export function sentence(message: string): string {
  return `${message.charAt(0).toUpperCase()}${message.slice(1)}${/[.?]$/.test(message) ? "" : "."}`;
}
