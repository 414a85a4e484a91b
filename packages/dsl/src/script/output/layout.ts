/** AMPL's layout of displayed values: lists, and tables for many values with two subscripts or more. */
import type { Member } from "@sppa/core";
import { memberText } from "../../output/c-format.js";
import type { Options } from "../state/options.js";

/** One line of a list. A cell is `undefined` where that item has no such entry. */
export interface Line {
  readonly key: readonly Member[];
  readonly cells: (string | undefined)[];
}

const ABSENT = ".";
const ZERO = /^-?0(\.0*)?$/;

function isBlank(cell: string | undefined): boolean {
  return cell === undefined || ZERO.test(cell);
}

function widthOf(texts: readonly string[]): number {
  return texts.reduce((most, text) => Math.max(most, text.length), 0);
}

/** Numbers line up at their points, and strings at the left. */
function aligned(heading: string, cells: readonly string[]): string[] {
  const isNumber = (cell: string): boolean => /^-?(\d|Infinity$)/.test(cell) || cell === ABSENT;
  const wholePart = (cell: string): string => (cell === ABSENT ? cell : cell.replace(/[.e].*/, ""));
  const before = widthOf(cells.filter(isNumber).map(wholePart));
  const shifted = cells.map((cell) => (isNumber(cell) ? " ".repeat(before - wholePart(cell).length) + cell : cell));
  const inner = widthOf(shifted);
  const width = Math.max(inner, heading.length);
  return [heading.padStart(width), ...shifted.map((cell) => cell.padEnd(inner).padStart(width))];
}

function labelColumns(keys: readonly (readonly Member[])[]): string[] {
  const columns = (keys[0] ?? []).map((_, k) => {
    const texts = keys.map((key) => memberText(key[k]));
    const width = widthOf(texts);
    return texts.map((text, at) => (typeof keys[at][k] === "number" ? text.padStart(width) : text.padEnd(width)));
  });
  return keys.map((_, at) => columns.map((column) => column[at]).join(" "));
}

/** The first line has the headings. */
function grid(labels: readonly string[], columns: readonly (readonly string[])[], gutter: string): string[] {
  const lines = [":".padEnd(widthOf(labels)), ...labels].map((label, at) =>
    [label, ...columns.map((column) => column[at])].join(gutter),
  );
  return lines.map((line, at) => (at === 0 ? `${line} :=` : line.trimEnd()));
}

/** Words in lines of at most `width` characters. */
export function wrapped(words: readonly string[], width: number, indent = ""): string[] {
  const lines: string[] = [];
  for (const word of words) {
    if (lines.length > 0 && lines[lines.length - 1].length + word.length < width) lines[lines.length - 1] += ` ${word}`;
    else lines.push(indent + word);
  }
  return lines;
}

function distinct(lines: readonly Line[], part: (key: readonly Member[]) => readonly Member[]): Map<string, Line[]> {
  const groups = new Map<string, Line[]>();
  for (const line of lines) {
    const label = part(line.key).map(memberText).join(",");
    if (!groups.get(label)?.push(line)) groups.set(label, [line]);
  }
  return groups;
}

export class Layout {
  private readonly gutter: string;

  /** `compare` orders two members of the subscript at a place. */
  constructor(
    private readonly options: Options,
    private readonly compare: (place: number, a: Member, b: Member) => number,
  ) {
    this.gutter = " ".repeat(
      Math.max(1, Math.min(options.number("gutter_width") || 0, options.number("display_width") || 0)),
    );
  }

  sorted(lines: readonly Line[]): Line[] {
    return lines.toSorted((a, b) =>
      a.key.reduce<number>((order, member, k) => order || this.compare(k, member, b.key[k]), 0),
    );
  }

  text(headings: readonly string[], all: readonly Line[]): string {
    const { options } = this;
    const lines = this.sorted(
      options.number("omit_zero_rows") ? all.filter(({ cells }) => !cells.every(isBlank)) : all,
    );
    if (all.length === 0) return headings.map((heading) => `${heading}; #empty\n`).join("");
    const dimension = all[0].key.length;
    const isTable = headings.length === 1 && dimension > 1 && lines.length > options.number("display_1col");
    const body = isTable ? this.tables(headings[0], this.sorted(all)) : this.list(headings, lines, dimension);
    return `${body.join("\n")}\n;\n\n`;
  }

  private list(headings: readonly string[], lines: readonly Line[], dimension: number): string[] {
    const isSingle = headings.length === 1;
    const columns = headings.map((heading, k) =>
      aligned(
        isSingle ? "" : heading,
        lines.map(({ cells }) => cells[k] ?? ABSENT),
      ),
    );
    const rows = grid(
      labelColumns(lines.map(({ key }) => key)),
      columns,
      isSingle && dimension === 1 ? "  " : this.gutter,
    );
    return isSingle ? [`${headings[0]}${dimension === 1 ? " [*]" : ""} :=`, ...rows.slice(1)] : rows;
  }

  /** The two subscripts with the most members span each table, and the others pick one. */
  private tables(heading: string, lines: readonly Line[]): string[] {
    const places = [...lines[0].key.keys()];
    const counts = places.map((place) => new Set(lines.map(({ key }) => key[place])).size);
    const spanned = places
      .toSorted((a, b) => counts[b] - counts[a] || b - a)
      .slice(0, 2)
      .sort((a, b) => a - b);
    const slices = distinct(lines, (key) => key.filter((_, place) => !spanned.includes(place)));
    return [...slices.values()].flatMap((slice, at) => {
      const template = slice[0].key.map((member, place) => (spanned.includes(place) ? "*" : memberText(member)));
      const isTransposed = counts[spanned[0]] - counts[spanned[1]] < this.options.number("display_transpose");
      const [down, across] = isTransposed ? spanned.toReversed() : spanned;
      const title = `${at === 0 ? heading : "\n"} [${template.join(",")}]${isTransposed ? " (tr)" : ""}`;
      return [title, ...this.table(slice, down, across)];
    });
  }

  private table(lines: readonly Line[], down: number, across: number): string[] {
    const { options, gutter } = this;
    const membersAt = (place: number, option: string): Member[] => {
      const kept = options.number(option) ? lines.filter(({ cells }) => !isBlank(cells[0])) : lines;
      return [...new Set(kept.map(({ key }) => key[place]))].sort((a, b) => this.compare(place, a, b));
    };
    const rows = membersAt(down, "omit_zero_rows");
    const byColumn = distinct(lines, (key) => [key[across]]);
    const labels = labelColumns(rows.map((member) => [member]));
    const pages: string[][][] = [];
    let room = 0;
    for (const heading of membersAt(across, "omit_zero_cols").map(memberText)) {
      const cells = new Map(byColumn.get(heading)?.map(({ key, cells: [cell] }) => [key[down], cell]));
      const column = aligned(
        heading,
        rows.map((member) => cells.get(member) ?? ABSENT),
      );
      room -= gutter.length + column[0].length;
      if (room < 0 || pages.length === 0) {
        pages.push([]);
        room = options.number("display_width") - widthOf(labels) - " :=".length - gutter.length - column[0].length;
      }
      pages[pages.length - 1].push(column);
    }
    return pages.flatMap((columns, at) => [...(at > 0 ? [""] : []), ...grid(labels, columns, gutter)]);
  }
}
