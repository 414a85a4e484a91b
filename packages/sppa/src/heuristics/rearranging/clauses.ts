/** Plain logic on binaries as a few clauses, which a sheet follows as sums. */
import type { Condition } from "@sppa/core";

const MOST_CLAUSES = 16;
const DEEPEST = 6;

export type Clause = readonly { readonly column: number; readonly isOn: boolean }[];

function joined(isAll: boolean, parts: readonly (Clause[] | undefined)[]): Clause[] | undefined {
  let clauses: Clause[] = isAll ? [] : [[]];
  for (const part of parts) {
    if (!part) return undefined;
    clauses = isAll ? [...clauses, ...part] : clauses.flatMap((clause) => part.map((other) => [...clause, ...other]));
    if (clauses.length > MOST_CLAUSES) return undefined;
  }
  return clauses;
}

/** They all hold just where the condition has this truth. */
export function clausesOf(condition: Condition, truth: boolean, depth = 0): Clause[] | undefined {
  const ofPart = (part: Condition, itsTruth = truth): Clause[] | undefined => clausesOf(part, itsTruth, depth + 1);
  if (depth > DEEPEST) return undefined;
  if (condition.kind === "not") return ofPart(condition.operand, !truth);
  if (condition.kind === "implication")
    return joined(!truth, [ofPart(condition.left, !truth), ofPart(condition.right)]);
  if (condition.kind === "and" || condition.kind === "or")
    return joined(
      truth === (condition.kind === "and"),
      condition.args.map((arg) => ofPart(arg)),
    );
  if (condition.kind !== "equality") return undefined;
  const { left, right } = condition;
  const isLiteral =
    left.kind === "variable" && left.binary && right.kind === "constant" && (right.value === 0 || right.value === 1);
  return isLiteral ? [[{ column: left.column, isOn: truth === (right.value === 1) }]] : undefined;
}
