import type { IntervalVar } from "@sppa/core";
import { Domain } from "../compile/domain.js";
import type { Scope } from "../compile/scope.js";
import { compileNumber } from "../compile/typed.js";
import { AlreadyReported } from "../source.js";
import { attributeOf, endsOf } from "../syntax/forms.js";
import type { Declaration, Syntax } from "../syntax/tree.js";
import type { Context, Step } from "./context.js";

function compileEnds(scope: Scope, syntax: Syntax): () => [number, number] {
  const [lower, upper] = endsOf(syntax).map((end) => compileNumber(scope, end));
  return () => {
    const least = lower();
    return [least, upper ? upper() : least];
  };
}

export function declareInterval({ scope }: Context, declaration: Declaration): Step {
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
  return () => {
    const space = domain.space();
    const options = Array.from({ length: space.size }, (_, position) => {
      domain.bind(position);
      return { within: within?.(), length: length?.(), optional };
    });
    entryAt = scope.builder.declareIntervals(name, space, options, scope.source.locate(declaration.start)).itemAt;
  };
}
