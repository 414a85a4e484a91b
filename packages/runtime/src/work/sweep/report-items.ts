/** What the names of `--report` mean in a model. */
import {
  type Block,
  didYouMean,
  familyOfName,
  formatName,
  INTERVAL_PARTS,
  type Model,
  ModelError,
  parseEntryName,
  splitName,
} from "@sppa/core";
import { CONSTRAINT_SUFFIXES, membersOf, REDUCED_COST, RESULT_FIELDS } from "../../sweep/report.js";
import type { ReportItem } from "../../sweep/sweep.js";

const OWN_COLUMNS = ["scenario", "status", "objective", "reason"];

const SUFFIXES: Readonly<Record<string, readonly string[]>> = {
  variable: [REDUCED_COST],
  expression: [],
  interval: INTERVAL_PARTS,
  constraint: CONSTRAINT_SUFFIXES,
};

export function reportItemsOf(text: string, model: Model, headings: readonly string[]): ReportItem[] {
  const { name, subscripts, suffix } = parseEntryName(text);
  const { declarations } = model.view;
  const declared = declarations.get(name)?.kind ?? "";
  if (Object.hasOwn(SUFFIXES, declared)) {
    const known = SUFFIXES[declared];
    if (suffix !== undefined && !known.includes(suffix))
      throw new ModelError(
        `cannot report ${text}: ${name} has ${known.map((each) => `.${each}`).join(", ") || "no suffix"}`,
      );
    return [{ kind: declared === "constraint" ? "constraint" : "variable", name, subscripts, suffix }];
  }
  const isNamed = (whole: string): boolean => {
    const other = parseEntryName(whole);
    return other.name === name && (subscripts === undefined || String(other.subscripts) === String(subscripts));
  };
  const objectives = model.objectives.map((objective) => objective.name);
  const items: ReportItem[] = [
    ...objectives.filter(isNamed).map((whole) => ({ kind: "objective", ...parseEntryName(whole) }) as const),
    ...headings.filter(isNamed).map((heading) => ({ kind: "input", name: heading }) as const),
  ];
  if (items.length > 0 && suffix === undefined) return items;
  if (RESULT_FIELDS.some((field) => field === text)) return [{ kind: "field", name: text }];
  if (OWN_COLUMNS.includes(text)) return [];
  const names = [...declarations.keys(), ...objectives.map(familyOfName), ...headings, ...RESULT_FIELDS];
  const cause = "it is no variable, constraint or objective, and no column of the scenarios";
  throw new ModelError(`cannot report ${text}: ${cause}${didYouMean(splitName(text).family, names)}`);
}

function blocksOf({ view }: Model, { kind, name }: ReportItem): readonly Block[] {
  if (kind === "constraint") return view.rows.blocks;
  const declaration = view.declarations.get(name);
  return declaration?.kind === "expression"
    ? [{ name, space: declaration.family.space, first: 0 }]
    : view.columns.blocks;
}

/** The headings that an item gives in this model. */
export function columnsOf(item: ReportItem, model: Model): string[] {
  const { kind, name, subscripts = [] } = item;
  if (kind === "variable" || kind === "constraint")
    return Array.from(membersOf(item, blocksOf(model, item)), ([heading]) => heading);
  return [formatName(name, subscripts)];
}
