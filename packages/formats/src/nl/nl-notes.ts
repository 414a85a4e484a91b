/** What whoever hands an `.nl` file to a solver must know. */
import type { Model } from "@sppa/core";
import type { Export } from "../format.js";
import { NumberNotes } from "../number-notes.js";
import { columnName } from "../wording.js";
import { type Formula, type Operator, reachedFrom } from "./nl-formula.js";
import type { NonlinearProgram } from "./nl-program.js";

/** SCIP 10 stops with "unsupported construct" at each of these. Ipopt reads them all. */
const NOT_IN_SCIP: readonly Operator[] = ["asin", "acos", "atan", "atan2", "sinh", "tanh", "asinh", "atanh"];

/** Each formula once, with the first declaration that uses it. */
function* ownedFormulas(model: Model, program: NonlinearProgram): Generator<[Formula, () => string]> {
  const seen = new Set<Formula>();
  function* newIn(root: Formula, owner: () => string): Generator<[Formula, () => string]> {
    for (const formula of reachedFrom([root], (inner) => !seen.has(inner))) {
      if (!seen.has(formula)) yield [formula, owner];
      seen.add(formula);
    }
  }
  if (program.objectivePart) yield* newIn(program.objectivePart, () => model.objective?.name ?? "the objective");
  for (const [row, part] of program.rowParts) yield* newIn(part, () => program.originOf(row).name);
}

export function nlNotes(model: Model, program: NonlinearProgram): Pick<Export, "notes" | "numberNotes"> {
  const numbers = new NumberNotes().checkProgram(program.linear, {
    column: (column) => columnName(model, column),
    row: (row) => program.originOf(row).name,
  });
  const firstUses = new Map<Operator, string>();
  for (const [formula, owner] of ownedFormulas(model, program)) {
    if (formula.kind === "sum") {
      numbers.checkConstant(formula.constant, () => `a constant in ${owner()}`);
      for (const weight of Array.from(formula.weights)) numbers.checkFactor(weight, () => `a factor in ${owner()}`);
    } else if (formula.kind === "call" && NOT_IN_SCIP.includes(formula.operator) && !firstUses.has(formula.operator)) {
      firstUses.set(formula.operator, `${formula.operator} (in ${owner()})`);
    }
  }
  const lacking = [...firstUses.values()].join(", ");
  const operators = lacking ? [`the file uses ${lacking}, which Ipopt reads and SCIP 10 does not`] : [];
  return { notes: [...program.notes, ...operators, ...numbers.notes], numberNotes: numbers.notes };
}
