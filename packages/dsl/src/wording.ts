import { formatMember, type Member } from "@sppa/core";

export function withCommas(count: number): string {
  return count.toLocaleString("en-US");
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function tupleText(tuple: readonly Member[]): string {
  const text = tuple.map(formatMember).join(",");
  return tuple.length === 1 ? text : `(${text})`;
}
