/** Prints the trees of a flat model, and declares what each needs before it: functions, tables and shared parts. */
import {
  type AnyExpression,
  alwaysHasValue,
  ChangeoverExpression,
  type ExternalFunctionExpression,
  foldTree,
  type GetItemExpression,
  INFIX,
  NumericExpression,
  type PiecewiseLinearFunction,
  type Printed,
} from "@sppa/core";
import { type FlatNames, statement } from "./flat-names.js";
import type { Survey } from "./flat-survey.js";
import { chosen, lookupTable, piecewiseLines } from "./flat-tables.js";

/** A shared part with more characters than this gets a name. */
const LONGEST_REPEAT = 200;
/** So does a part this deep, which keeps every statement within the parser's limits. */
const DEEPEST = 100;
/** A double holds no more than this for sure. */
const MOST_DECIMALS = 15;

interface Part {
  readonly printed: Printed;
  readonly depth: number;
  readonly hasVariables: boolean;
  readonly hasContinuous: boolean;
  /** It has no value at some points. */
  readonly partial: boolean;
}

const DATA = { depth: 0, hasVariables: false, hasContinuous: false, partial: false };

function isPartial(node: AnyExpression): boolean {
  if (node.kind === "function") return !alwaysHasValue(node.name);
  if (node.kind === "division") return node.right.kind !== "constant";
  if (node.kind === "power")
    return !(node.right.kind === "constant" && Number.isInteger(node.right.value) && node.right.value >= 0);
  return node.kind === "external" || node.kind === "piecewise" || node.kind === "item";
}

/** A run of `+`, of `and` or of `or` is printed as one level. */
function depthOf(node: AnyExpression, parts: readonly Part[]): number {
  const runs = node.kind === "sum" || node.kind === "and" || node.kind === "or";
  const args = runs ? node.args : [];
  const depths = parts.map(({ depth }, k) => (args[k]?.kind === node.kind ? depth : depth + 1));
  return depths.reduce((most, depth) => Math.max(most, depth), 0);
}

function isRounded(node: AnyExpression): boolean {
  if (node.kind === "if") return isRounded(node.whenTrue) && isRounded(node.whenFalse);
  return node.kind === "function" && (node.name === "floor" || node.name === "ceil");
}

/** The parser takes a continuous variable in a subscript only inside a rounding, so here is one that changes nothing. */
function roundedSubscript(node: AnyExpression, text: string, keys: readonly number[]): string {
  if (isRounded(node)) return node.kind === "function" && text.startsWith(`${node.name}(`) ? text : `floor(${text})`;
  let decimals = 0;
  while (decimals < MOST_DECIMALS && keys.some((key) => Number(key.toFixed(decimals)) !== key)) decimals++;
  // Only a rounding to decimals can have selected such keys.
  if (decimals > 0) return `round(${text}, ${decimals})`;
  const missing = keys.reduce((least, key) => Math.min(least, key)) - 1;
  return `floor(if (${text}) = floor(${text}) then ${text} else ${missing})`;
}

export class FlatPrinter {
  /** Declarations that must stand before the next statement. */
  readonly pending: string[] = [];
  private readonly kept = new Map<AnyExpression, Part>();
  private readonly functions = new Map<PiecewiseLinearFunction, string>();
  private readonly blackBoxes = new Map<ExternalFunctionExpression["fn"], Map<string, string>>();
  private readonly tables = new Map<string, string>();

  constructor(
    private readonly names: FlatNames,
    private readonly columnNames: readonly string[],
    private readonly survey: Survey,
  ) {}

  print(root: AnyExpression): string {
    return foldTree<Part>(root, {
      enter: (node) => this.leaf(node) ?? this.kept.get(node),
      leave: (node, parts) => this.combine(node, parts),
    }).printed.last;
  }

  private leaf(node: AnyExpression): Part | undefined {
    if (node.kind === "constant" || node.kind === "parameter") return { ...DATA, printed: INFIX.numeral(node.value) };
    if (node.kind !== "variable") return undefined;
    const hasContinuous = !node.integer && !node.table.choices.has(node.column);
    return { ...DATA, printed: INFIX.atom(this.columnNames[node.column]), hasVariables: true, hasContinuous };
  }

  private combine(node: AnyExpression, parts: readonly Part[]): Part {
    let part: Part = {
      printed: this.printNode(node, parts),
      depth: depthOf(node, parts),
      hasVariables: parts.some(({ hasVariables }) => hasVariables),
      hasContinuous: parts.some(({ hasContinuous }) => hasContinuous),
      partial: node.kind !== "named" && (isPartial(node) || parts.some(({ partial }) => partial)),
    };
    const shared = this.survey.shared.has(node);
    const named = node.kind === "named" || part.depth >= DEEPEST;
    if (named || (shared && part.printed.text.length > LONGEST_REPEAT)) part = this.declare(node, part);
    if (shared) this.kept.set(node, part);
    return part;
  }

  /** A defined variable must have a value everywhere, so a part that may lack one becomes a function instead. */
  private declare(node: AnyExpression, part: Part): Part {
    const isNamed = node.kind === "named";
    const name = isNamed ? this.names.claim(node.name) : this.names.invent("part");
    const isValue = node instanceof NumericExpression && (!part.partial || this.survey.needed.has(node));
    const valueHeading = part.hasVariables ? `var ${name} =` : `param ${name} :=`;
    const heading = isValue ? valueHeading : `function ${name}() :=`;
    this.pending.push(statement(`${heading} ${part.printed.last}`, name, isNamed ? node.name : name));
    return { ...part, printed: INFIX.atom(isValue ? name : `${name}()`), depth: 0 };
  }

  private printNode(node: AnyExpression, parts: readonly Part[]): Printed {
    const texts = parts.map(({ printed }) => printed);
    if (node.kind === "item") return this.item(node, parts);
    if (node.kind === "external") return INFIX.call(this.blackBox(node), texts);
    if (node.kind === "piecewise") return INFIX.call(this.piecewise(node.fn), texts);
    if (node.kind === "schedule" && parts.length === 0) return INFIX.atom("(0 = 0)");
    if (node instanceof ChangeoverExpression) return this.changeovers(node, texts);
    return INFIX.node(node, texts);
  }

  private changeovers(node: ChangeoverExpression, parts: readonly Printed[]): Printed {
    const { times } = node.changeovers;
    const keys = times.flatMap((row, from) => row.map((_, to) => [from, to]));
    const { indexing, body } = lookupTable(keys, times.flat().map(String), this.names);
    const name = this.names.invent("changeover");
    this.pending.push(statement(`param ${name}${indexing} := ${body}`));
    return INFIX.atom(
      node.format(
        parts.map(({ text }) => text),
        name,
      ),
    );
  }

  private piecewise(fn: PiecewiseLinearFunction): string {
    const name = this.functions.get(fn) ?? this.names.claim(fn.name);
    if (!this.functions.has(fn)) for (const line of piecewiseLines(name, fn, this.names)) this.pending.push(line);
    this.functions.set(fn, name);
    return name;
  }

  private blackBox({ name: original, fn, args }: ExternalFunctionExpression): string {
    const known = this.blackBoxes.get(fn) ?? new Map<string, string>();
    const key = `${args.length} ${original}`;
    const name = known.get(key) ?? this.names.claim(original);
    const parameters = args.map((_, k) => `a${k + 1}`).join(", ");
    if (!known.has(key)) this.pending.push(statement(`function ${name}(${parameters})`, name, original));
    known.set(key, name);
    this.blackBoxes.set(fn, known);
    return name;
  }

  private item({ table, subscripts }: GetItemExpression, parts: readonly Part[]): Printed {
    const entries = parts.slice(subscripts.length);
    // Every entry of a table needs a value. Where one may lack it, the table only tells which is meant.
    const guarded = entries.some(({ partial }) => partial);
    const texts = entries.map(({ printed }) => printed.text);
    const cells = guarded ? texts.map((_, k) => String(k)) : texts;
    const key = `${table.keys.join(";")} ${cells.join(";")}`;
    const name = this.tables.get(key) ?? this.names.claim(table.name);
    if (!this.tables.has(key)) {
      const { indexing, body } = lookupTable(table.keys, cells, this.names);
      const isData = guarded || !entries.some(({ hasVariables }) => hasVariables);
      const heading = isData ? `param ${name}${indexing} :=` : `var ${name}${indexing} =`;
      this.pending.push(statement(`${heading} ${body}`, name, table.name));
    }
    this.tables.set(key, name);
    const indices = subscripts.map((node, axis) => {
      const { printed, hasContinuous } = parts[axis];
      const keys = table.keys.map((members) => members[axis]);
      return hasContinuous ? roundedSubscript(node, printed.last, keys) : printed.last;
    });
    const cell = `${name}[${indices.join(", ")}]`;
    if (!guarded) return INFIX.atom(cell);
    // The relations would be merely false outside the keys, so the last term is there to have no value.
    return INFIX.atom(`(${chosen(texts, (_, middle) => `${cell} < ${middle}`)} + ${cell} - ${cell})`);
  }
}
