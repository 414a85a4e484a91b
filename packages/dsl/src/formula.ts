/** Expressions in the language's own notation, over the components of a model that is built by calls. */
import {
  type Condition,
  type Diagnostic,
  type Expression,
  Indexed,
  type IndexSpace,
  type Member,
  Model,
  ModelError,
  NumericExpression,
  toExpression,
} from "@sppa/core";
import { Checker } from "./analysis/checker.js";
import { Names } from "./analysis/names.js";
import { declaration } from "./analysis/resolve.js";
import { checkConstraint, checkTree } from "./analysis/trees.js";
import { Domain } from "./compile/domain.js";
import { Scope } from "./compile/scope.js";
import { compileTree } from "./compile/trees.js";
import { Findings } from "./findings.js";
import { compileWhole } from "./instantiate/rows.js";
import type { Interpolation } from "./load.js";
import type { MemberSet } from "./sets/member-set.js";
import { Source } from "./source.js";
import { parseFile } from "./syntax/parser.js";
import { INTERPOLATION_MARK } from "./syntax/tokens.js";
import type { Braces, Syntax } from "./syntax/tree.js";

/** What a formula can hold: data, an expression, or a family, whose subscripts follow it in the text. */
export type FormulaPart = Interpolation | Expression | Pick<Indexed<Expression>, "name" | "size" | "values">;

type Component = Expression | Indexed<Expression>;

const NOWHERE = { start: 0, end: 0 };

function membersOf(space: IndexSpace): MemberSet {
  const { dimension, size } = space;
  return {
    dimension,
    size,
    at: (position, column) => space.tupleAt(position)[column],
    find: (tuple, offset) => space.positionOf(tuple.slice(offset, offset + dimension)),
  };
}

/** A component acts as a defined variable. `values` gets the set of its subscripts. */
function declareComponent(scope: Scope, values: (Member | MemberSet)[], name: string, component: Component): void {
  const family = component instanceof Indexed ? component : undefined;
  let indexing: Braces | undefined;
  if (family && family.dim() > 0) {
    const position = values.push(membersOf(family.space)) - 1;
    indexing = { kind: "braces", entries: [{ kind: "interpolation", position, ...NOWHERE }], ...NOWHERE };
  }
  const domain = scope.nested(() => new Domain(scope, { name: family?.name ?? name, indexing, ...NOWHERE }));
  const valueAt = (position: number): Expression => toExpression(family ? family.itemAt(position) : component);
  scope.symbols.set(name, { kind: "var", name, span: NOWHERE, domain, isDefined: true, firstColumn: -1, valueAt });
}

/** The checker knows each component as a variable named after its place. */
function withoutStandIns(fault: Diagnostic): Diagnostic {
  return {
    ...fault,
    message: fault.message
      .replace(/\b_(\d+) is a variable/, "part $1 is a component of a model")
      .replace(/\b_(\d+)\b/g, "part $1"),
  };
}

function build<Built>(
  tag: string,
  strings: TemplateStringsArray,
  parts: readonly FormulaPart[],
  check: (checker: Checker, body: Syntax) => void,
  compile: (scope: Scope, body: Syntax) => () => Built,
): Built {
  if (!Array.isArray(strings?.raw)) throw new ModelError(`${tag} is a template tag, as in ${tag}\`...\``);
  const components = new Map<string, Component>();
  const interpolations = new Map<number, number>();
  let text = `${tag}: ${strings.raw[0]}`;
  for (const [position, part] of parts.entries()) {
    const isComponent = part instanceof NumericExpression || part instanceof Indexed;
    if (isComponent) components.set(`_${position + 1}`, part as Component);
    else interpolations.set(text.length, position);
    text += (isComponent ? ` _${position + 1} ` : INTERPOLATION_MARK) + strings.raw[position + 1];
  }
  const source = new Source(`${text}\n;`);
  const problems = new Findings([undefined]);
  const [statement, extra] = parseFile(source, problems, { interpolations }).statements;
  if (extra) problems.add(source.diagnostic(extra, `a ${tag} ends before its first \`;\``));
  problems.throwIfAny();
  const { body } = statement as { body: Syntax };

  const names = new Names(source, problems, []);
  for (const [name, component] of components) {
    const arity = component instanceof Indexed ? component.dim() : 0;
    const declared = declaration({ name, ...NOWHERE }, "var", false);
    names.declared.set(name, { ...declared, arity, type: "number", isComputed: true });
  }
  names.expression(body);
  const checker = new Checker(source, problems, { interpolations: parts });
  check(checker, body);
  if (!problems.isEmpty) throw new ModelError(problems.inSourceOrder().map(withoutStandIns));

  const values = Array.from(parts.keys(), (position) => checker.templateValues[position]);
  const scope = new Scope(source, new Model(), values);
  for (const [name, component] of components) declareComponent(scope, values, name, component);
  return compile(scope, body)();
}

/** Reads an expression, as in formula`${x}^2 + sum{t in ${towns}} ${ship}[t]`. What is interpolated is never source text. */
export function formula(strings: TemplateStringsArray, ...parts: readonly FormulaPart[]): Expression {
  return build("formula", strings, parts, checkTree, compileTree);
}

/** Reads a relation or any other condition, as in condition`${open} = 0 ==> ${make} <= 5`. */
export function condition(strings: TemplateStringsArray, ...parts: readonly FormulaPart[]): Condition {
  return build("condition", strings, parts, checkConstraint, compileWhole);
}
