import type { IntervalVar } from "@sppa/core";
import { Domain } from "../compile/domain.js";
import type { Scope } from "../compile/scope.js";
import { compileNumber } from "../compile/typed.js";
import { AlreadyReported } from "../source.js";
import type { Declaration, Syntax } from "../syntax/tree.js";
import { Attributes, type Context, type Step } from "./context.js";

/** `lo..hi` or `[lo, hi]`, and with `mayBeSingle` also one number. */
function compileEnds(scope: Scope, syntax: Syntax, mayBeSingle: boolean): () => [number, number] {
  let ends = [syntax];
  if (syntax.kind === "bounds") ends = [syntax.lower, syntax.upper];
  else if (syntax.kind === "range" && !syntax.step) ends = [syntax.from, syntax.to];
  else if (syntax.kind === "range" || !mayBeSingle)
    throw scope.error(syntax, "expected a range without a step here, such as 0..100");
  const [lower, upper] = ends.map((end) => compileNumber(scope, end));
  return () => {
    const least = lower();
    return [least, upper ? upper() : least];
  };
}

export function declareInterval({ scope }: Context, declaration: Declaration): Step {
  const { name } = declaration;
  const attributes = new Attributes(scope, declaration, ["in", "length", "optional"]);
  const domain = new Domain(scope, declaration);
  const [within, length] = ["in", "length"].map((keyword) => {
    const syntax = attributes.one(keyword)?.value;
    return syntax && compileEnds(scope, syntax, keyword === "length");
  });
  const optional = attributes.has("optional");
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
