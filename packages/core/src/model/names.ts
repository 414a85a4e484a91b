/** A member of a set. The number 7 and the text "7" are different members. */
export type Member = number | string;

const READS_AS_NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)([eEdD][+-]?\d+)?$|^-?Infinity$/;
const BREAKS_A_LIST = /^$|^[\s'"]|\s$|[,[\]\n\r]/;

/** A member as the language writes it in an expression. */
export function formatLiteral(member: Member): string {
  return typeof member === "number" ? String(member) : `'${member.replaceAll("'", "''")}'`;
}

/** A member as results show it: quoted only where it could be taken for another. */
export function formatMember(member: Member): string {
  if (typeof member === "number") return String(member);
  return READS_AS_NUMBER.test(member) || BREAKS_A_LIST.test(member) ? formatLiteral(member) : member;
}

/** `ship[south,San Remo]`, or the bare name where there are no subscripts. */
export function formatName(name: string, subscripts: readonly Member[]): string {
  return subscripts.length === 0 ? name : `${name}[${subscripts.map(formatMember).join(",")}]`;
}

const MEMBER = /'(?:[^']|'')*'|[^,]+/g;

/** A name that `formatName` made, without its subscripts. */
export function familyOfName(name: string): string {
  const open = name.indexOf("[");
  const close = name.lastIndexOf("]");
  return open < 0 || close < open ? name : name.slice(0, open) + name.slice(close + 1);
}

/** The parts of a name that `formatName` made, each member as it is written there. */
export function splitName(name: string): { family: string; members: string[] } {
  const family = familyOfName(name);
  const subscripts = family === name ? "" : name.slice(name.indexOf("[") + 1, name.lastIndexOf("]"));
  return { family, members: subscripts.match(MEMBER) ?? [] };
}
