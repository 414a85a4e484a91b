import type { Expression, NamedExpression } from "@sppa/core";
import { targetOf } from "../analysis/data.js";
import { Domain } from "../compile/domain.js";
import { openEndsOf } from "../compile/ranges.js";
import type { Scope } from "../compile/scope.js";
import { boundsName } from "../compile/suffixes.js";
import type { VarSymbol } from "../compile/symbols.js";
import { compileTree } from "../compile/trees.js";
import { compileNumber } from "../compile/typed.js";
import { MAX_VARIABLES } from "../limits.js";
import { readTuple } from "../sets/member-set.js";
import { AlreadyReported } from "../source.js";
import { attributeOf } from "../syntax/forms.js";
import type { Declaration, Syntax } from "../syntax/tree.js";
import { withCommas } from "../wording.js";
import type { Context, DataSlot, Step } from "./context.js";
import { positionsOf } from "./entry-table.js";
import { compilePlacement } from "./placements.js";
import { compileSuffixPhrases } from "./suffix-phrases.js";
import { applyAttributes, type Setter } from "./unused-entries.js";
import { compileDomainSetter, declareGaps, type Gaps } from "./variable-domain.js";

export function declareVariable(context: Context, declaration: Declaration): Step {
  const { scope, slots } = context;
  const { name } = declaration;
  const declared = context.declared(name);
  const domain = new Domain(scope, declaration);
  const definition = attributeOf(declaration, "=")?.value;
  if (definition && declared.isComputed) return declareDefined(scope, declaration, domain, definition);
  const { builder, dependencies } = scope;
  const { columns } = scope.model.view;
  const isBinary = attributeOf(declaration, "binary", "logical") !== undefined;
  const isInteger = isBinary || attributeOf(declaration, "integer") !== undefined;
  const gaps: Gaps = new Map();
  const initial = attributeOf(declaration, ":=", "default")?.value ?? definition;
  const { attributes, declaredStart, setters, suffixes } = dependencies.actingFor(boundsName(name), () => ({
    attributes: dependencies.current,
    declaredStart: initial && compileNumber(scope, initial),
    setters: declaration.attributes.flatMap(({ keyword, value }) =>
      value ? compileSetters(scope, keyword, value, gaps) : [],
    ),
    suffixes: compileSuffixPhrases(scope, declaration, domain),
  }));
  const makeWhole = (first: number, end: number): void => {
    if (isBinary) builder.columns.makeBinary(first, end);
    else if (isInteger) builder.columns.makeInteger(first, end);
  };
  const symbol: VarSymbol = {
    kind: "var",
    name,
    span: declaration,
    domain,
    isDefined: false,
    firstColumn: -1,
    valueAt: (position) => {
      if (symbol.firstColumn < 0) throw new AlreadyReported();
      symbol.doubtful?.use(position);
      return columns.variable(symbol.firstColumn + position);
    },
    startAt: (position) => {
      const { supplied } = slot;
      const given = supplied?.values[supplied.keys.find(readTuple(domain.members(), position), 0)];
      domain.bind(position);
      return (given ?? supplied?.fallback ?? declaredStart?.() ?? 0) as number;
    },
    suffixes,
    attributes,
    rebuild() {
      const first = symbol.firstColumn;
      const end = first + domain.members().size;
      if (gaps.size > 0) return false;
      builder.columns.free(first, end);
      makeWhole(first, end);
      domain.visit((position) => {
        for (const set of setters) set(first + position);
      });
      applyData();
      return gaps.size === 0;
    },
  };
  scope.symbols.set(name, symbol);
  const slot: DataSlot = {
    target: targetOf(declared),
    isComputed: false,
    hasDefault: false,
  };
  slots.set(name, slot);
  for (const placement of declaration.placements) compilePlacement(scope, symbol, placement);

  const applyData = (): void => {
    const { supplied, fixed } = slot;
    const first = symbol.firstColumn;
    if (supplied?.fallback !== undefined) {
      const end = first + domain.members().size;
      for (let column = first; column < end; column++) builder.columns.setStart(column, supplied.fallback as number);
    }
    for (const [entry, position] of (supplied ? positionsOf(supplied, domain) : []).entries()) {
      builder.columns.setStart(first + position, supplied?.values[entry] as number);
    }
    for (const position of fixed ? positionsOf(fixed, domain) : []) {
      symbol.doubtful?.use(position);
      const column = first + position;
      builder.columns.fix(column, columns.start.get(column) ?? columns.fixed.get(column) ?? 0);
    }
  };

  return () => {
    const space = domain.space();
    if (columns.count + space.size > MAX_VARIABLES) {
      throw scope.error(
        declaration,
        `with ${name}, the model has more than the limit of ${withCommas(MAX_VARIABLES)} variables`,
      );
    }
    const first = builder.declareVariables(name, space, scope.source.locate(declaration.start));
    symbol.firstColumn = first;
    gaps.clear();
    makeWhole(first, first + space.size);
    applyAttributes(scope, symbol, setters);
    // The gaps of an entry are a constraint, which uses it.
    if (gaps.size > 0 || scope.script) symbol.doubtful?.useAll();
    if (scope.script) symbol.doubtful = undefined;
    applyData();
    declareGaps(scope, declaration, space, first, gaps);
  };
}

function compileSetters(scope: Scope, keyword: string, syntax: Syntax, gaps: Gaps): Setter[] {
  const { columns } = scope.model.view;
  if (keyword === "in") {
    if (syntax.kind !== "bounds" || openEndsOf(scope, syntax).includes(true))
      return [compileDomainSetter(scope, syntax, gaps)];
    return [...compileSetters(scope, ">=", syntax.lower, gaps), ...compileSetters(scope, "<=", syntax.upper, gaps)];
  }
  const writer = scope.builder.columns;
  const compute = compileNumber(scope, syntax);
  const absent = keyword === ">=" ? -Infinity : keyword === "<=" ? Infinity : 0;
  const value = (column: number): number => {
    const number = compute();
    if (Number.isFinite(number) || number === absent) return number;
    throw scope.error(syntax, `${columns.nameOf(column)} cannot be ${keyword} ${number}`);
  };
  const setLower: Setter = (column) => {
    writer.setLower(column, Math.max(columns.lower[column], value(column)));
  };
  const setUpper: Setter = (column) => {
    writer.setUpper(column, Math.min(columns.upper[column], value(column)));
  };
  if (keyword === ">=" || keyword === "<=") return [keyword === ">=" ? setLower : setUpper];
  if (keyword === "=") return [(column) => writer.fix(column, value(column))];
  return [(column) => writer.setStart(column, value(column))];
}

/** `var head = h0 + sqrt(vol);` names an expression. */
function declareDefined(scope: Scope, declaration: Declaration, domain: Domain, definition: Syntax): Step {
  const { name } = declaration;
  const build = compileTree(scope, definition);
  let bodies: Expression[] = [];
  let entryAt: ((position: number) => NamedExpression) | undefined;
  const valueAt = (position: number): NamedExpression => {
    if (entryAt === undefined) throw new AlreadyReported();
    return entryAt(position);
  };
  const rebuild = (): boolean => {
    domain.visit((position) => {
      // A body that the caller has set stays.
      if (valueAt(position).expr !== bodies[position]) return;
      bodies[position] = build();
      valueAt(position).setValue(bodies[position]);
    });
    return true;
  };
  scope.symbols.set(name, {
    kind: "var",
    name,
    span: declaration,
    domain,
    isDefined: true,
    firstColumn: -1,
    valueAt,
    rebuild,
  });
  return () => {
    const space = domain.space();
    bodies = [];
    domain.visit(() => bodies.push(build()));
    entryAt = scope.builder.declareExpressions(name, space, bodies, scope.source.locate(declaration.start)).itemAt;
  };
}
