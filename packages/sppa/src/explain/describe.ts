import {
  type AnyExpression,
  type Condition,
  curveNamed,
  isTotal,
  type SourceLocation,
  someNode,
  splitName,
} from "@sppa/core";
import type { ConflictMember } from "../run/explanation.js";
import type { Requirement, Requirements } from "./members.js";

/** Two lines of a terminal. */
const LONGEST_TEXT = 160;
/** Of a longer text, the start is kept, and the end, which holds the relation and its bound. */
const KEPT_START = 110;
const KEPT_END = 45;
/** More asides than this would bury the statement. */
const MOST_NOTES = 3;

/** The place alone, without the excerpt that a location may carry. */
export function placeOf(location: SourceLocation | undefined): SourceLocation {
  if (location?.line === undefined) return {};
  const { file, line } = location;
  return file === undefined ? { line } : { file, line };
}

function shortened(text: string): string {
  if (text.length <= LONGEST_TEXT) return text;
  return `${text.slice(0, KEPT_START).replace(/ \S*$/, "")} ... ${text.slice(-KEPT_END).replace(/^\S* /, "")}`;
}

export function asWritten(condition: Condition): string {
  if (condition.kind !== "inequality" || !condition.isReversed) return shortened(String(condition));
  return shortened(`${condition.right} ${condition.strict ? ">" : ">="} ${condition.left}`);
}

function isPartial(node: AnyExpression): boolean {
  if (node.kind === "division") return node.right.isPotentiallyVariable();
  if (node.kind === "power")
    return !(node.right.kind === "constant" && Number.isInteger(node.right.value) && node.right.value > 0);
  if (node.kind === "function") {
    // The poles of a periodic function are no doubles, so no point meets them.
    const curve = curveNamed(node.name);
    return curve !== undefined && !curve.period && !isTotal(curve);
  }
  return node.kind === "piecewise" || node.kind === "item";
}

/** The terms that have a value only for some arguments, which is a constraint that nobody wrote. */
function domainNote(root: AnyExpression): string {
  const terms: string[] = [];
  someNode(root, (node) => {
    if (isPartial(node)) terms.push(shortened(String(node)));
    return terms.length > MOST_NOTES;
  });
  const listed = terms.length > MOST_NOTES ? [...terms.slice(0, MOST_NOTES), "..."] : terms;
  return terms.length === 0 ? "" : `, so these are within their domains: ${listed.join(", ")}`;
}

function statementOf(requirements: Requirements, { kind, index }: Requirement): ConflictMember {
  const { objective, view } = requirements.model;
  const { rows, columns, declarations } = view;
  if (kind === "row") {
    const text = asWritten(rows.conditionOf(index));
    return { name: rows.nameOf(index), kind: "constraint", text, ...placeOf(rows.blockOf(index).location) };
  }
  if (kind === "definition") {
    const { name, expr } = requirements.definitions[index];
    const declaration = index < view.definitions.length ? declarations.get(splitName(name).family) : objective;
    return { name, kind: "domain", text: `${name} has a value${domainNote(expr)}`, ...placeOf(declaration?.location) };
  }
  const name = columns.nameOf(index);
  const member = (sort: ConflictMember["kind"], text: string): ConflictMember => ({
    name,
    kind: sort,
    text: shortened(`${name} ${text}`),
    ...placeOf(columns.blockOf(index).location),
  });
  if (kind === "lower") return member("bound", `>= ${columns.lower[index]}`);
  if (kind === "upper") return member("bound", `<= ${columns.upper[index]}`);
  return kind === "choices"
    ? member("domain", `in {${columns.choices.get(index)?.join(", ")}}`)
    : member("integer", `is ${kind}`);
}

/** A requirement in the user's terms, with what it takes as given. */
export function describe(requirements: Requirements, requirement: Requirement): ConflictMember {
  const { columns } = requirements.model.view;
  const mentioned = [...new Set(requirements.columnsOf(requirement))];
  const notes = mentioned
    .filter((column) => columns.fixed.has(column))
    .slice(0, MOST_NOTES)
    .map((column) => `, with ${columns.nameOf(column)} fixed at ${columns.fixed.get(column)}`);
  if (requirement.kind === "row" && mentioned.some((column) => columns.blockOf(column).suffix))
    notes.push(", with the times and lengths that its intervals are declared to have");
  const member = statementOf(requirements, requirement);
  return { ...member, text: member.text + notes.join("") };
}
