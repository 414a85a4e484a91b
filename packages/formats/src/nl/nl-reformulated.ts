/** A reformulated model in the operators of the `.nl` format. */
import type { SmoothPart, SmoothRows } from "../format.js";
import { type Formula, Formulas } from "./nl-formula.js";
import type { NonlinearProgram } from "./nl-program.js";

function formulaOf(formulas: Formulas, part: SmoothPart): Formula {
  if (typeof part === "number") return formulas.number(part);
  if ("column" in part) return formulas.column(part.column);
  if ("intrinsic" in part) return formulas.unary(part.intrinsic, formulaOf(formulas, part.arg));
  const args = part.args.map((arg) => formulaOf(formulas, arg));
  return part.operation === "plus" ? formulas.sum(args, [1, 1]) : formulas.call(part.operation, ...args);
}

export function reformulatedProgram({ program, parts, origins, notes }: SmoothRows): NonlinearProgram {
  const formulas = new Formulas({ lower: program.columnLower, upper: program.columnUpper });
  const rowParts = new Map<number, Formula>();
  for (const [row, part] of parts) rowParts.set(row, formulaOf(formulas, part));
  return { linear: program, rowParts, notes, originOf: (row) => origins[row] };
}
