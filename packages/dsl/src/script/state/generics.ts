/** The values of AMPL's built-in parameters, and the entries behind `_var`, `_con` and `_obj`. */
import { formatLiteral, type Member } from "@sppa/core";
import type { ParamSymbol, SetSymbol } from "../../compile/symbols.js";
import { ListSet, readTuple } from "../../sets/member-set.js";
import type { Generic, Listed } from "../analysis/generic-names.js";
import type { Component } from "./component.js";
import { SHAPE, VALUES, type Workspace } from "./workspace.js";

const KINDS = { var: "var", con: "constraint", obj: "objective" } as const;

export interface Entry {
  readonly component: Component;
  readonly position: number;
}

/** As AMPL writes it: `ship['north',2]`. */
export function literalName(name: string, subscripts: readonly Member[]): string {
  return subscripts.length === 0 ? name : `${name}[${subscripts.map(formatLiteral).join(",")}]`;
}

export function nameOfEntry({ component, position }: Entry): string {
  return literalName(component.name, readTuple(component.symbol.domain.members(), position));
}

/** The entry at a position among all variables, constraints or objectives. */
export function listedEntry({ components }: Workspace, of: Listed, index: number): Entry {
  let position = index;
  for (const component of components.ofKind(KINDS[of])) {
    if (position < component.size) return { component, position };
    position -= component.size;
  }
  throw new Error(`there is no entry ${index}`);
}

function genericValue(workspace: Workspace, generic: Generic, position: number): Member {
  switch (generic.kind) {
    case "count":
      return workspace.components.ofKind(KINDS[generic.of]).reduce((total, { size }) => total + size, 0);
    case "names":
      return nameOfEntry(listedEntry(workspace, generic.of, position));
    case "option":
      return workspace.options.text(generic.of);
    case "result":
      return workspace.outcome[generic.of];
    default:
      return generic.of === "ampl" ? performance.now() / 1000 : (workspace.seconds[generic.of as "solve"] ?? 0);
  }
}

/** Puts the real values behind the declaration that gives the name its shape. */
export function declareGeneric(workspace: Workspace, name: string, generic: Generic): void {
  const { scope, analyzer } = workspace;
  const symbol = scope.symbols.get(name) as ParamSymbol | SetSymbol;
  scope.dependencies.read(["count", "names", "synonym", "declared"].includes(generic.kind) ? SHAPE : VALUES);
  if (generic.kind === "synonym") return;
  if (symbol.kind === "param") {
    scope.symbols.set(name, { ...symbol, valueAt: (position: number) => genericValue(workspace, generic, position) });
    return;
  }
  const valueAt = (): ListSet => {
    const names = new ListSet(1);
    for (const { statement, generic: isBuiltIn } of analyzer.declarations.values())
      if (statement.kind === generic.of && !isBuiltIn) names.add([statement.name]);
    return names;
  };
  scope.symbols.set(name, { ...symbol, valueAt });
}
