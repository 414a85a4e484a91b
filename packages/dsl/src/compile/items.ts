import { type Expression, GetItemExpression, NumericConstant, someNode } from "@sppa/core";
import { isConstant } from "../analysis/degree.js";
import { slicesOf } from "../sets/operations.js";
import type { Syntax, SyntaxOf } from "../syntax/tree.js";
import type { Scope } from "./scope.js";
import type { ParamSymbol, VarSymbol } from "./symbols.js";
import { compileTree } from "./trees.js";
import { compileMember } from "./typed.js";

function compileVariableSubscript(scope: Scope, syntax: Syntax): () => Expression {
  const build = compileTree(scope, syntax);
  const isRounded = syntax.kind === "call" && ["floor", "ceil", "round", "trunc"].includes(syntax.name);
  return () => {
    const subscript = build();
    const isContinuous = (node: Parameters<typeof someNode>[0]): boolean =>
      node.kind === "variable" && !node.integer && !node.table.choices.has(node.column);
    if (isRounded || !someNode(subscript, isContinuous)) return subscript;
    throw scope.error(syntax, "a variable in a subscript must be declared `integer`");
  };
}

/** `wire[gauge]`: every entry that agrees with the constant subscripts, of which the variable ones select one. */
export function compileItem(scope: Scope, syntax: SyntaxOf<"reference">): () => Expression {
  const { name, subscripts } = syntax;
  const symbol = scope.symbolOf(syntax) as VarSymbol | ParamSymbol;
  const fixedColumns = [...subscripts.keys()].filter((column) => isConstant(scope, subscripts[column]));
  const freeColumns = [...subscripts.keys()].filter((column) => !fixedColumns.includes(column));
  const fixed = fixedColumns.map((column) => compileMember(scope, subscripts[column]));
  const free = freeColumns.map((column) => compileVariableSubscript(scope, subscripts[column]));
  const entryAt = (position: number): Expression =>
    symbol.kind === "var" ? symbol.valueAt(position) : new NumericConstant(symbol.valueAt(position, syntax) as number);

  return () => {
    symbol.domain.space();
    const members = symbol.domain.members();
    const values = fixed.map((value) => value());
    const { groups, starts, positions } = slicesOf(members, fixedColumns);
    const group = groups.find(values, 0);
    const reachable = Array.from(group < 0 ? [] : positions.subarray(starts[group], starts[group + 1])).filter(
      (position) => freeColumns.every((column) => typeof members.at(position, column) === "number"),
    );
    if (reachable.length === 0)
      throw scope.error(syntax, `${name} has no entry with a numeric subscript that a variable could select here`);
    const keys = reachable.map((position) => freeColumns.map((column) => members.at(position, column) as number));
    const pattern = subscripts.map((_, column) => values[fixedColumns.indexOf(column)] ?? null);
    return new GetItemExpression(
      { name, pattern, keys },
      free.map((build) => build()),
      reachable.map(entryAt),
    );
  };
}
