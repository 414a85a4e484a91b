/** `sppa types`: what a model declares, as TypeScript. It needs no data, so a member is typed only as far as the text tells. */
import { INTERVAL_PARTS, ModelError } from "@sppa/core";
import { analyzeText, type Declared } from "@sppa/dsl/editors";
import { commentOf } from "../service/hover.js";
import { declarationSpan, type Reading, wordsOf } from "../service/sentences.js";
import { definitionOf, literalMembers, subscriptsOf } from "../service/subscripts.js";

const PACKAGE = "sppa";
const PREAMBLE = `import type * as sppa from ${JSON.stringify(PACKAGE)};

type Member = sppa.Member;
type Nested<Key extends unknown[], Value> = Key extends [infer First extends Member, ...infer Rest]
  ? { readonly [Each in First]?: Nested<Rest, Value> } | ReadonlyMap<First, Nested<Rest, Value>>
  : Value;
/** Nested by subscript, a map from tuples, or a list of records. */
type Table<Key extends unknown[], Value, Fields> =
  | Nested<Key, Value>
  | ReadonlyMap<Readonly<Key>, Value>
  | readonly (readonly [...Key, Value])[]
  | readonly Fields[];
type Members<Each> = readonly Each[] | ReadonlySet<Each>;
`;

interface Component {
  readonly declared: Declared;
  /** Each with its heading and its type. The headings are known only if `isHeaded`. */
  readonly subscripts: readonly (readonly [heading: string, type: string])[];
  readonly isHeaded: boolean;
  readonly comment: string;
}

/** The separators of lines in JavaScript are more than those of JSON. */
function quoted(text: string | number): string {
  return JSON.stringify(text).replace(/[\u2028\u2029]/g, (mark) => `\\u${mark.charCodeAt(0).toString(16)}`);
}

function componentOf(reading: Reading, declared: Declared): Component {
  const known = subscriptsOf(reading, declared);
  const subscripts = Array.from({ length: declared.arity ?? 0 }, (_, at) => {
    const { heading = `subscript${at + 1}`, set } = known?.[at] ?? {};
    const written = set && definitionOf(reading, set);
    const type =
      written?.kind === "range"
        ? "number"
        : ((written && literalMembers(written)?.map(quoted).join(" | ")) ?? "Member");
    return [heading, type] as const;
  });
  return {
    declared,
    subscripts,
    isHeaded: known !== undefined,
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
  const fields = recordType([...subscripts.filter(([heading]) => heading !== name), [name, value]]);
  return documented(
    component,
    `readonly ${quoted(name)}?: ${subscripts.length === 0 ? value : `Table<${key}, ${value}, ${fields}>`};`,
  );
}

/** The line of an interface for each name of a family in a result. */
function keyLine(
  { declared: { name }, subscripts }: Component,
  value: string,
  suffix = "",
  isOptional = false,
): string {
  if (subscripts.length === 0) return `readonly ${quoted(name + suffix)}${isOptional ? "?" : ""}: ${value};`;
  const members = subscripts.map(([, type]) => `\${${type === "number" ? "number" : "string"}}`);
  return `readonly [name: \`${name}[${members.join(",")}]${suffix}\`]: ${value}${isOptional ? " | undefined" : ""};`;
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
  const rows = [...variables, ...intervals, ...constraints].map(rowsLine);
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
      ...(rows.length > 0 ? rows : ["rows(family: never): never;"]),
    ]),
    "/** What a solve gives for this model. */\nexport type Result = Solution | sppa.NoSolution;\n",
  ].join("\n");
}
