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

interface Loaded {
  readonly grammar: Grammar;
  readonly semantics: Semantics;
}

const LOADED = new Map<() => Grammar, Loaded>();

function load(makeGrammar: () => Grammar): Loaded {
  const known = LOADED.get(makeGrammar);
  if (known) return known;
  const grammar = makeGrammar();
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
  LOADED.set(makeGrammar, { grammar, semantics });
  return { grammar, semantics };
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

const REMEMBERED = new Map<() => Grammar, Matcher>();

/** Runs the grammar, once for each distinct outline. */
export class Matcher {
  private readonly known: Record<StartRule, Map<string, Shape | null>> = { Statement: new Map(), Run: new Map() };
  private knownLength = 0;

  private constructor(private readonly makeGrammar: () => Grammar) {}

  /** A text that is read again after an edit costs only the statements that changed. */
  static shared(makeGrammar = loadGrammar): Matcher {
    const known = REMEMBERED.get(makeGrammar);
    const matcher = known && known.knownLength <= REMEMBERED_LENGTH ? known : new Matcher(makeGrammar);
    REMEMBERED.set(makeGrammar, matcher);
    return matcher;
  }

  get knowsCommands(): boolean {
    return this.makeGrammar !== loadGrammar;
  }

  match(outlines: readonly string[], rule: StartRule): Shape | null {
    const text = outlines.join(" ");
    let shape = this.known[rule].get(text);
    if (shape === undefined) {
      const { grammar, semantics } = load(this.makeGrammar);
      const result = grammar.match(text, rule);
      shape = result.succeeded() ? (semantics(result).shapes(positionsOf(outlines))[0] as Shape) : null;
      this.known[rule].set(text, shape);
      this.knownLength += text.length;
    }
    return shape;
  }

  explain(outlines: readonly string[]): Mismatch {
    return mismatch(load(this.makeGrammar).grammar.match(outlines.join(" "), "Statement"), outlines);
  }
}
