import { type Expression, formatLiteral } from "@sppa/core";
import { targetOf } from "../analysis/data.js";
import { Domain } from "../compile/domain.js";
import type { Scope } from "../compile/scope.js";
import type { VarSymbol } from "../compile/symbols.js";
import { compileTree } from "../compile/trees.js";
import { compileNumber, compileSet } from "../compile/typed.js";
import { MAX_TERMS, MAX_VARIABLES } from "../limits.js";
import { readTuple } from "../sets/member-set.js";
import { findTuple } from "../sets/operations.js";
import { AlreadyReported } from "../source.js";
import { attributeOf } from "../syntax/forms.js";
import type { Declaration, Syntax } from "../syntax/tree.js";
import { withCommas } from "../wording.js";
import type { Context, DataSlot, Step } from "./context.js";
import { positionsOf } from "./entry-table.js";
import { applyAttributes, type Setter } from "./unused-entries.js";

export function declareVariable(context: Context, declaration: Declaration): Step {
  const { scope, slots } = context;
  const { name } = declaration;
  const declared = context.declared(name);
  const domain = new Domain(scope, declaration);
  const definition = attributeOf(declaration, "=")?.value;
  if (definition && declared.isComputed) return declareDefined(scope, declaration, domain, definition);
  const initial = attributeOf(declaration, ":=", "default")?.value ?? definition;
  const declaredStart = initial && compileNumber(scope, initial);

  const { builder } = scope;
  const { columns } = scope.model.view;
  const isBinary = attributeOf(declaration, "binary", "logical") !== undefined;
  const isInteger = isBinary || attributeOf(declaration, "integer") !== undefined;
  const setters = declaration.attributes.flatMap(({ keyword, value }) =>
    value ? compileSetters(scope, keyword, value) : [],
  );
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
  };
  scope.symbols.set(name, symbol);
  const slot: DataSlot = {
    target: targetOf(declared),
    isComputed: false,
    hasDefault: false,
  };
  slots.set(name, slot);

  return () => {
    const space = domain.space();
    if (columns.count + space.size > MAX_VARIABLES) {
      throw scope.error(
        declaration,
        `with ${name}, the model has more than the limit of ${withCommas(MAX_VARIABLES)} variables`,
      );
    }
    const first = builder.declareVariables(name, space, scope.source.locate(declaration.start));
    const end = first + space.size;
    symbol.firstColumn = first;
    if (isBinary) builder.columns.makeBinary(first, end);
    else if (isInteger) builder.columns.makeInteger(first, end);
    applyAttributes(scope, symbol, setters);
    const { supplied, fixed } = slot;
    if (supplied?.fallback !== undefined) {
      for (let column = first; column < end; column++) columns.variable(column).start = supplied.fallback as number;
    }
    for (const [entry, position] of (supplied ? positionsOf(supplied, domain) : []).entries()) {
      columns.variable(first + position).start = supplied?.values[entry] as number;
    }
    for (const position of fixed ? positionsOf(fixed, domain) : []) {
      symbol.doubtful?.use(position);
      const column = first + position;
      builder.columns.fix(column, columns.start.get(column) ?? columns.fixed.get(column) ?? 0);
    }
  };
}

function compileSetters(scope: Scope, keyword: string, syntax: Syntax): Setter[] {
  const { columns } = scope.model.view;
  if (keyword === "in") {
    if (syntax.kind !== "bounds") return [compileChoices(scope, syntax)];
    return [...compileSetters(scope, ">=", syntax.lower), ...compileSetters(scope, "<=", syntax.upper)];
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

function compileChoices(scope: Scope, syntax: Syntax): Setter {
  const { columns } = scope.model.view;
  const set = compileSet(scope, syntax, 1).run;
  let total = 0;
  return (column) => {
    const members = set();
    total += members.size;
    if (total > MAX_TERMS) {
      throw scope.source.error(
        syntax,
        `these variables have more than the limit of ${withCommas(MAX_TERMS)} values to choose from`,
      );
    }
    const earlier = columns.choices.get(column);
    const choices: number[] = [];
    const text = findTuple(members, ([member]) => {
      if (typeof member === "number" && (earlier?.includes(member) ?? true)) choices.push(member);
      return typeof member !== "number";
    });
    if (text) throw scope.error(syntax, `a variable takes numbers, but this set has ${formatLiteral(text[0])}`);
    scope.builder.columns.setChoices(
      column,
      choices.sort((a, b) => a - b),
    );
  };
}

/** `var head = h0 + sqrt(vol);` names an expression. */
function declareDefined(scope: Scope, declaration: Declaration, domain: Domain, definition: Syntax): Step {
  const { name } = declaration;
  const build = compileTree(scope, definition);
  let entryAt: ((position: number) => Expression) | undefined;
  scope.symbols.set(name, {
    kind: "var",
    name,
    span: declaration,
    domain,
    isDefined: true,
    firstColumn: -1,
    valueAt: (position) => {
      if (entryAt === undefined) throw new AlreadyReported();
      return entryAt(position);
    },
  });
  return () => {
    const space = domain.space();
    const bodies: Expression[] = [];
    domain.visit(() => bodies.push(build()));
    entryAt = scope.builder.declareExpressions(name, space, bodies, scope.source.locate(declaration.start)).itemAt;
  };
}
