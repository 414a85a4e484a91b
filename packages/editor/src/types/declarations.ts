/** `sppa types`: what a model declares, as TypeScript. It needs no data, so a member is typed only as far as the text tells. */
import { formatName, INTERVAL_PARTS, ModelError } from "@sppa/core";
import { analyzeText, type Declared } from "@sppa/dsl/editors";
import { commentOf } from "../service/hover.js";
import { declarationSpan, type Reading, wordsOf } from "../service/sentences.js";
import { definitionOf, literalMembers, statementOf, subscriptsOf } from "../service/subscripts.js";

const PACKAGE = "sppa";
const PREAMBLE = `import type * as sppa from ${JSON.stringify(PACKAGE)};

type Member = sppa.Member;
type NoArray = { readonly [Symbol.iterator]?: never };
type Nested<Key extends unknown[], Value> = Key extends [infer First extends Member, ...infer Rest]
  ? ({ readonly [Each in First]?: Nested<Rest, Value> } & NoArray) | ReadonlyMap<First, Nested<Rest, Value>>
  : Value;
/** Nested by subscript, a map from tuples, or a list of records. */
type Table<Key extends unknown[], Value, Fields> =
  | Nested<Key, Value>
  | ReadonlyMap<Readonly<Key>, Value>
  | readonly (readonly [...Key, Value])[]
  | readonly Fields[];
type Members<Each> = readonly Each[] | ReadonlySet<Each>;
`;

/** The names of a family are listed one by one up to this number. */
const MOST_NAMES = 200;

interface Component {
  readonly declared: Declared;
  /** Each with its heading and its type. The headings are known only if `isHeaded`. */
  readonly subscripts: readonly (readonly [heading: string, type: string])[];
  readonly isHeaded: boolean;
  /** For each subscript, how a name in a result may spell it: as one of these, or as any text or number. */
  readonly spellings: readonly (readonly string[] | "string" | "number")[];
  /** It has no subscripts, and yet an indexing that may leave it out. */
  readonly isConditional: boolean;
  readonly comment: string;
}

/** The separators of lines in JavaScript are more than those of JSON. */
function quoted(text: string | number): string {
  return JSON.stringify(text).replace(/[\u2028\u2029]/g, (mark) => `\\u${mark.charCodeAt(0).toString(16)}`);
}

function componentOf(reading: Reading, declared: Declared): Component {
  const known = subscriptsOf(reading, declared);
  const sets = Array.from({ length: declared.arity ?? 0 }, (_, at) => {
    const { heading = `subscript${at + 1}`, set } = known?.[at] ?? {};
    const written = set && definitionOf(reading, set);
    return { heading, isRange: written?.kind === "range", members: written && literalMembers(written) };
  });
  const subscripts = sets.map(
    ({ heading, isRange, members }) =>
      [heading, isRange ? "number" : (members?.map(quoted).join(" | ") ?? "Member")] as const,
  );
  const nameCount = sets.reduce((count, { members }) => count * (members?.length ?? 1), 1);
  const spellings = sets.map(({ isRange, members }) =>
    members && nameCount <= MOST_NAMES
      ? members.map((member) => formatName("", [member]).slice(1, -1))
      : isRange
        ? "number"
        : "string",
  );
  return {
    declared,
    subscripts,
    isHeaded: known !== undefined,
    spellings,
    isConditional: sets.length === 0 && statementOf(reading, declared)?.indexing !== undefined,
    comment: commentOf(reading, declarationSpan(reading, declared)),
  };
}

function documented({ comment }: Component, line: string): string {
  return comment === "" ? line : `/** ${comment.replaceAll("*/", "*\\/").replace(/\s+/g, " ")} */\n  ${line}`;
}

function recordType(fields: readonly (readonly [string, string])[]): string {
  return `{ ${fields.map(([name, type]) => `${quoted(name)}: ${type}`).join("; ")} }`;
}

function dataLine(component: Component): string {
  const { declared, subscripts } = component;
  const { name, kind, dimension = 1, type } = declared;
  const tuple = dimension === 1 ? "Member" : `readonly [${Array(dimension).fill("Member").join(", ")}]`;
  const value = kind === "set" ? `Members<${tuple}>` : type === "number" ? "number | boolean" : "Member";
  const key = `[${subscripts.map(([, each]) => each).join(", ")}]`;
  const fields = [...new Set([name, "value"])]
    .map((field) => recordType([...subscripts.filter(([heading]) => heading !== field), [field, value]]))
    .join(" | ");
  return documented(
    component,
    `readonly ${quoted(name)}?: ${subscripts.length === 0 ? value : `Table<${key}, ${value}, ${fields}>`};`,
  );
}

/** The lines of an interface for the names of a family in a result. */
function keyLine(component: Component, value: string, suffix = "", isOptional = component.isConditional): string {
  const { declared, spellings } = component;
  const property = (name: string): string => `readonly ${quoted(name + suffix)}${isOptional ? "?" : ""}: ${value};`;
  if (spellings.length === 0) return property(declared.name);
  if (spellings.every((each) => typeof each !== "string")) {
    const tuples = spellings.reduce((heads, tails) => heads.flatMap((head) => tails.map((tail) => `${head},${tail}`)));
    return [...new Set(tuples)].map((tuple) => property(`${declared.name}[${tuple}]`)).join("\n  ");
  }
  const members = spellings.map((each) => `\${${typeof each === "string" ? each : each.map(quoted).join(" | ")}}`);
  return `readonly [name: \`${declared.name}[${members.join(",")}]${suffix}\`]: ${value}${isOptional ? " | undefined" : ""};`;
}

function finderLines(method: string, type: string, components: readonly Component[]): string[] {
  const lines = components.map((component) => {
    const parameters = component.subscripts.map(([, each], at) => `, subscript${at + 1}: ${each}`);
    return documented(
      component,
      `${method}(name: ${quoted(component.declared.name)}${parameters.join("")}): sppa.${type};`,
    );
  });
  return lines.length > 0 ? lines : [`${method}(name: never): never;`];
}

function rowsLine({ declared: { name, kind }, subscripts, isHeaded }: Component): string {
  const numbers: readonly string[] =
    kind === "constraint" ? ["activity", "slack", "dual"] : kind === "interval" ? INTERVAL_PARTS : ["value"];
  const labels = subscripts.map(
    ([heading, type], at) => [numbers.includes(heading) ? `${heading}${at + 1}` : heading, type] as const,
  );
  const figures = numbers.map((heading) => [heading, kind === "constraint" ? "number | null" : "number"] as const);
  return `rows(family: ${quoted(name)}): ${isHeaded ? recordType([...labels, ...figures]) : `(sppa.ResultRow & ${recordType(figures)})`}[];`;
}

function block(comment: string, heading: string, lines: readonly string[]): string {
  return `/** ${comment} */\nexport interface ${heading} {\n${lines.map((line) => `  ${line}\n`).join("")}}\n`;
}

export function declarationsOf(text: string, file: string): string {
  const analysis = analyzeText(text);
  if (analysis.diagnostics.length > 0) throw new ModelError(analysis.diagnostics.map((found) => ({ ...found, file })));
  const reading = { ...analysis, text, words: wordsOf(text, analysis.data) };
  const all = [...new Map(analysis.declarations.map((one) => [one.name, one])).values()].map((one) =>
    componentOf(reading, one),
  );
  const ofKind = (kind: Declared["kind"], isComputed?: boolean): Component[] =>
    all.filter(({ declared }) => declared.kind === kind && (isComputed ?? declared.isComputed) === declared.isComputed);
  const [variables, constraints, intervals] = [ofKind("var"), ofKind("constraint"), ofKind("interval")];
  const given = ofKind("param", false);
  const isNumeric = ({ declared }: Component): boolean => declared.type === "number" && !declared.isAfterSolve;
  const families = [...variables, ...intervals, ...constraints];
  return [
    `// The names of a model. \`sppa types\` has written this file.\n${PREAMBLE}`,
    block(
      "What the option `data` takes.",
      "Data",
      [...ofKind("set", false), ...given, ...ofKind("var", false)].map(dataLine),
    ),
    block("A scenario of a sweep.", "Scenario", [
      ...(given.some(({ declared }) => declared.name === "scenario") ? [] : ["readonly scenario?: string | number;"]),
      ...given.map((one) => keyLine(one, one.declared.type === "number" ? "number" : "Member", "", true)),
    ]),
    block("What `parse` and `loadModel` give for this model.", "Model extends sppa.Model", [
      ...finderLines("parameter", "Parameter", ofKind("param").filter(isNumeric)),
      ...finderLines("variable", "Variable", ofKind("var", false)),
      ...finderLines("expression", "NamedExpression", ofKind("var", true)),
      ...finderLines("intervalVar", "IntervalVar", intervals),
      ...finderLines("constraint", "Constraint", constraints),
      "withData(data: Data): Model;",
    ]),
    block("Each variable and defined variable of a solution.", "Values", [
      ...variables.map((one) => documented(one, keyLine(one, "number"))),
      ...intervals.flatMap((one) => INTERVAL_PARTS.map((part) => keyLine(one, "number", `.${part}`))),
    ]),
    block(
      "Each constraint of a solution.",
      "Constraints",
      constraints.map((one) => documented(one, keyLine(one, "sppa.ConstraintState"))),
    ),
    block("A checked point of this model.", 'Solution extends Omit<sppa.Solution, "values" | "constraints" | "rows">', [
      "readonly values: Pick<Values, keyof Values>;",
      "readonly constraints: Pick<Constraints, keyof Constraints>;",
      ...families.map(rowsLine),
      `rows(family: ${[...families.map(({ declared }) => quoted(declared.name)), "{ readonly name: string }"].join(" | ")}, headings?: readonly string[]): sppa.ResultRow[];`,
    ]),
    "/** What a solve gives for this model. */\nexport type Result = Solution | sppa.NoSolution;\n",
  ].join("\n");
}
