import { INTERVAL_PARTS, type IntervalVar, type Variable } from "@sppa/core";
import { Domain } from "../compile/domain.js";
import type { Scope } from "../compile/scope.js";
import { compileNumber } from "../compile/typed.js";
import { AlreadyReported } from "../source.js";
import { attributeOf, endsOf } from "../syntax/forms.js";
import type { Declaration, Syntax } from "../syntax/tree.js";
import type { Context, DataSlot, Step } from "./context.js";
import { positionsOf } from "./entry-table.js";

function compileEnds(scope: Scope, syntax: Syntax): () => [number, number] {
  const [lower, upper] = endsOf(syntax).map((end) => compileNumber(scope, end));
  return () => {
    const least = lower();
    return [least, upper ? upper() : least];
  };
}

export function declareInterval({ scope, partSlots }: Context, declaration: Declaration): Step {
  const { name } = declaration;
  const domain = new Domain(scope, declaration);
  const [within, length] = ["in", "length"].map((keyword) => {
    const syntax = attributeOf(declaration, keyword)?.value;
    return syntax && compileEnds(scope, syntax);
  });
  const optional = attributeOf(declaration, "optional") !== undefined;
  let entryAt: ((position: number) => IntervalVar) | undefined;
  const valueAt = (position: number): IntervalVar => {
    if (entryAt === undefined) throw new AlreadyReported();
    return entryAt(position);
  };
  scope.symbols.set(name, { kind: "interval", name, span: declaration, domain, valueAt });
  const slots = INTERVAL_PARTS.map((part) => {
    const target = { kind: "var", name, arity: domain.arity, dimension: 1, isSymbolic: false } as const;
    const slot: DataSlot = { target, isComputed: false, hasDefault: false };
    partSlots.set(`${name}.${part}`, slot);
    return slot;
  });
  return () => {
    const space = domain.space();
    const options = Array.from({ length: space.size }, (_, position) => {
      domain.bind(position);
      return { within: within?.(), length: length?.(), optional };
    });
    entryAt = scope.builder.declareIntervals(name, space, options, scope.source.locate(declaration.start)).itemAt;
    for (const [k, { supplied, fixed }] of slots.entries()) {
      const variableAt = (position: number): Variable => valueAt(position)[INTERVAL_PARTS[k]];
      for (const [entry, position] of (supplied ? positionsOf(supplied, domain) : []).entries())
        variableAt(position).start = supplied?.values[entry] as number;
      for (const variable of Array.from(fixed ? positionsOf(fixed, domain) : [], variableAt))
        scope.builder.columns.fix(variable.column, variable.start ?? 0);
    }
  };
}
