/** Seven digits, but a whole number in full. */
export function formatNumber(value: number | null | undefined): string {
  if (value === null || value === undefined) return "–";
  if (Number.isSafeInteger(value)) return String(value);
  const rounded = Number(value.toPrecision(7));
  return Math.abs(rounded) < 1e-4 || Math.abs(rounded) >= 1e12 ? rounded.toExponential() : String(rounded);
}

export function formatGap(gap: number | null): string {
  if (gap === null) return "–";
  return gap > 0 && gap < 1e-6 ? "< 0.0001%" : `${Number((100 * gap).toPrecision(2))}%`;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

export function sentence(message: string): string {
  return `${message.charAt(0).toUpperCase()}${message.slice(1)}${/[.?]$/.test(message) ? "" : "."}`;
}
