/** A reformulated model in the operators of the `.nl` format. */
import type { Model } from "@sppa/core";
import type { SmoothPart, SmoothRows } from "../format.js";
import { refuseCall } from "../refuse-call.js";
import { type Formula, Formulas, isWritableFunction } from "./nl-formula.js";
import type { NonlinearProgram } from "./nl-program.js";

export function reformulatedProgram(model: Model, { program, parts, origins, notes }: SmoothRows): NonlinearProgram {
  const formulas = new Formulas({ lower: program.columnLower, upper: program.columnUpper });
  const formulaOf = (part: SmoothPart): Formula => {
    if (typeof part === "number") return formulas.number(part);
    if ("column" in part) return formulas.column(part.column);
    if ("intrinsic" in part) {
      const name = part.intrinsic;
      if (!isWritableFunction(name)) refuseCall(model, { kind: "function", name }, "an .nl file");
      return formulas.unary(name, formulaOf(part.arg));
    }
    const args = part.args.map(formulaOf);
    return part.operation === "plus" ? formulas.sum(args, [1, 1]) : formulas.call(part.operation, ...args);
  };
  const rowParts = new Map<number, Formula>();
  for (const [row, part] of parts) rowParts.set(row, formulaOf(part));
  return { linear: program, rowParts, notes, originOf: (row) => origins[row] };
}
