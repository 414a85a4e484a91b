import type { Grammar, MatchResult, Node, Semantics } from "ohm-js";
import { loadGrammar } from "./grammar.generated.js";

/** A match, in terms of positions in the list of outlines that was matched. Tokens are its leaves. */
export interface Shape {
  /** The grammar's rule, or "" for a literal. */
  readonly rule: string;
  readonly first: number;
  readonly last: number;
  readonly parts: readonly Shape[];
}

export interface Mismatch {
  /** The position of the first outline that cannot continue a match. */
  readonly position: number;
  expects(literal: string): boolean;
}

type StartRule = "Statement" | "Run";

let ohm: { grammar: Grammar; semantics: Semantics } | undefined;

function load(): { grammar: Grammar; semantics: Semantics } {
  if (ohm) return ohm;
  const grammar = loadGrammar();
  const shapes = (node: Node, children: Node[], positions: readonly number[]): Shape[] => {
    const rule = node.isTerminal() ? "" : node.ctorName;
    // The rule only chooses among its alternatives, or is no rule at all.
    const isTransparent = node.isIteration() || /^(Statement|Prefix|Operand|Attribute)$/.test(rule);
    const parts =
      isTransparent || /^[A-Z]/.test(rule) ? children.flatMap((child): Shape[] => child.shapes(positions)) : [];
    // Ohm lists a repeated sequence column by column.
    parts.sort((a, b) => a.first - b.first);
    if (isTransparent) return parts;
    const first = parts[0]?.first ?? positions[node.source.startIdx];
    return [{ rule, first, last: parts.at(-1)?.last ?? positions[node.source.endIdx - 1], parts }];
  };
  function action(this: Node, ...children: Node[]): Shape[] {
    return shapes(this, children, this.args.positions);
  }
  const semantics = grammar
    .createSemantics()
    .addOperation<Shape[]>("shapes(positions)", { _nonterminal: action, _iter: action, _terminal: action });
  ohm = { grammar, semantics };
  return ohm;
}

/** For each character of the joined outlines, the outline that it belongs to. A space goes with the next. */
function positionsOf(outlines: readonly string[]): number[] {
  return outlines.flatMap((outline, position) => Array(outline.length + (position > 0 ? 1 : 0)).fill(position));
}

function mismatch(result: MatchResult, outlines: readonly string[]): Mismatch {
  const failed = result as MatchResult & { getRightmostFailurePosition(): number; getExpectedText(): string };
  return {
    position: positionsOf(outlines)[failed.getRightmostFailurePosition()] ?? outlines.length,
    expects: (literal) => failed.getExpectedText().includes(`"${literal}"`),
  };
}

/** Characters of outlines whose matches are kept from one text to the next. */
const REMEMBERED_LENGTH = 300_000;

let remembered: Matcher | undefined;

/** Runs the grammar, once for each distinct outline. */
export class Matcher {
  private readonly known: Record<StartRule, Map<string, Shape | null>> = { Statement: new Map(), Run: new Map() };
  private knownLength = 0;

  /** A text that is read again after an edit costs only the statements that changed. */
  static shared(): Matcher {
    if (remembered === undefined || remembered.knownLength > REMEMBERED_LENGTH) remembered = new Matcher();
    return remembered;
  }

  match(outlines: readonly string[], rule: StartRule): Shape | null {
    const text = outlines.join(" ");
    let shape = this.known[rule].get(text);
    if (shape === undefined) {
      const { grammar, semantics } = load();
      const result = grammar.match(text, rule);
      shape = result.succeeded() ? (semantics(result).shapes(positionsOf(outlines))[0] as Shape) : null;
      this.known[rule].set(text, shape);
      this.knownLength += text.length;
    }
    return shape;
  }

  explain(outlines: readonly string[]): Mismatch {
    return mismatch(load().grammar.match(outlines.join(" "), "Statement"), outlines);
  }
}
