import {
  componentsOf,
  type Declared,
  type Heading,
  isPattern,
  plainName,
  type Syntax,
  type TextAnalysis,
} from "@sppa/dsl/editors";

/** One subscript of a declaration. */
export interface Subscript {
  /** What a table of results calls it. */
  readonly heading: string;
  /** The set of single members that it runs through, as it is written. */
  readonly set?: Syntax;
}

function subscriptsOfEntry(entry: Syntax): Subscript[] {
  const set = isPattern(entry) ? entry.right : entry;
  const named = plainName(set);
  const items = isPattern(entry) ? componentsOf(entry.left) : undefined;
  const indices = items?.flatMap((item) => {
    const use = plainName(item);
    return use?.binding?.kind === "index" && use.binding.start === use.start ? use.name : [];
  });
  const dimension = items?.length ?? (named?.binding as Declared | undefined)?.dimension ?? 1;
  if (dimension === 1) return [{ heading: named?.name ?? indices?.[0] ?? "index", set }];
  return (indices ?? Array<string>(dimension).fill(named?.name ?? "index")).map((heading) => ({ heading }));
}

export function statementOf({ statements }: TextAnalysis, declared: Declared): Heading | undefined {
  return statements.find((statement) => statement.start === declared.start && "name" in statement) as
    | Heading
    | undefined;
}

/** `undefined` where the text alone does not tell them apart. */
export function subscriptsOf(analysis: TextAnalysis, declared: Declared): Subscript[] | undefined {
  const all = statementOf(analysis, declared)?.indexing?.entries.flatMap(subscriptsOfEntry) ?? [];
  const isRepeated = ({ heading }: Subscript): boolean => all.filter((other) => other.heading === heading).length > 1;
  if (all.length !== declared.arity) return undefined;
  return all.map((subscript, at) =>
    isRepeated(subscript) ? { ...subscript, heading: `${subscript.heading}${at + 1}` } : subscript,
  );
}

/** What a set is written as, through the declaration that computes it. */
export function definitionOf(analysis: TextAnalysis, set: Syntax): Syntax {
  const declared = plainName(set)?.binding;
  const statement = declared?.kind === "set" && declared.isComputed ? statementOf(analysis, declared) : undefined;
  const attributes = (statement as { attributes?: { keyword: string; value?: Syntax }[] } | undefined)?.attributes;
  return attributes?.find(({ keyword }) => keyword === ":=" || keyword === "=")?.value ?? set;
}

/** The members of a set that is written out. */
export function literalMembers(set: Syntax): (string | number)[] | undefined {
  if (set.kind !== "braces" || set.condition || set.entries.length === 0) return undefined;
  const members = set.entries.flatMap((entry) =>
    entry.kind === "string" || entry.kind === "number" ? [entry.value] : [],
  );
  return members.length === set.entries.length ? members : undefined;
}
