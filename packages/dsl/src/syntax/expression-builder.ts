import type { Source, Span } from "../source.js";
import type { Shape } from "./matcher.js";
import { type Operator, type RunItem, RunReader, SYNONYMS } from "./precedence.js";
import { parseNumber, type Token } from "./tokens.js";
import type { Braces, CountingOperator, IteratedOperator, Name, Syntax } from "./tree.js";

const NO_SUBSCRIPTS: readonly Syntax[] = [];

/** Part of a run that has been matched already. */
export interface MatchedRun extends Span {
  readonly kind: "matched";
  readonly outline: "@";
  readonly text: string;
  readonly items: RunItem[];
  end: number;
}

/** What one outline stands for. */
export type Piece = Token | MatchedRun;

export function operatorOf({ text, start, end }: Span & { readonly text: string }): Operator {
  return { kind: "operator", text: SYNONYMS.get(text) ?? text, start, end };
}

export function partsOf(shape: Shape, rule: string): Shape[] {
  return shape.parts.filter((part) => part.rule === rule);
}

export function partOf(shape: Shape, rule: string): Shape | undefined {
  return shape.parts.find((part) => part.rule === rule);
}

/** Builds the syntax tree of expressions from a match and the pieces that were matched. */
export class ExpressionBuilder {
  constructor(
    protected readonly source: Source,
    protected readonly pieces: readonly Piece[],
  ) {}

  /** Appends the operands and operators of a `Run` to `items`. */
  flatten(run: Shape, items: RunItem[] = []): RunItem[] {
    for (const part of run.parts) {
      const piece = this.pieces[part.first];
      if (part.rule === "matched" && piece.kind === "matched") for (const item of piece.items) items.push(item);
      else items.push(this.item(part));
    }
    return items;
  }

  protected span({ first, last }: Shape): Span {
    return { start: this.pieces[first].start, end: this.pieces[last].end };
  }

  protected name(shape: Shape): Name {
    const { text, start } = this.pieces[shape.first];
    return { name: text, start, end: this.pieces[shape.last].end };
  }

  protected expression(run: Shape): Syntax {
    return new RunReader(this.source, this.flatten(run)).expression();
  }

  protected optionalExpression(parent: Shape): Syntax | undefined {
    const run = partOf(parent, "Run");
    return run && this.expression(run);
  }

  /** The items of a `List`. A matched run may hold several, with their commas. */
  protected list(list: Shape | undefined): Syntax[] {
    const items: Syntax[] = [];
    for (const part of list?.parts ?? []) {
      if (part.rule !== "Run" && part.rule !== "Each") continue;
      const listed = new RunReader(this.source, this.flatten(part.rule === "Run" ? part : part.parts[1])).list();
      if (part.rule === "Each") {
        const indexing = this.braces(part.parts[0]);
        listed[0] = { kind: "each", indexing, body: listed[0], start: indexing.start, end: listed[0].end };
      }
      for (const item of listed) items.push(item);
    }
    return items;
  }

  protected listIn(parent: Shape | undefined): Syntax[] {
    return parent === undefined ? [] : this.list(partOf(parent, "List"));
  }

  protected braces(shape: Shape): Braces {
    const guard = this.guardIn(shape);
    if (guard) return { kind: "braces", entries: [], condition: guard, ...this.span(shape) };
    return {
      kind: "braces",
      entries: this.listIn(shape),
      condition: this.optionalExpression(shape),
      ...this.span(shape),
    };
  }

  /** The condition of `{if c}`, whose `if` has no `then`. */
  private guardIn(braces: Shape): Syntax | undefined {
    const [run, other] = partOf(braces, "List")?.parts ?? [];
    const piece = run && this.pieces[run.first];
    const first = piece?.kind === "matched" ? piece.items[0] : piece;
    if (other || run?.rule !== "Run" || !("text" in first && first.text === "if" && first.kind !== "string"))
      return undefined;
    const items = this.flatten(run);
    const count = (word: string): number =>
      items.filter((item) => item.kind === "operator" && item.text === word).length;
    return count("if") > count("then") ? new RunReader(this.source, items.slice(1)).expression() : undefined;
  }

  /** `numberof v in (a, {i in I} b[i])` counts the items that equal v. */
  private numberOf(shape: Shape): Syntax {
    const span = this.span(shape);
    const terms = this.listIn(shape.parts[3]).map((item): Syntax => {
      const operands = [item.kind === "each" ? item.body : item, this.operand(shape.parts[1])];
      const body: Syntax = { kind: "comparison", operands, relations: ["="], ...span };
      if (item.kind === "each") return { kind: "iterated", operator: "count", indexing: item.indexing, body, ...span };
      return { kind: "conditional", condition: body, consequence: { kind: "number", value: 1, ...span }, ...span };
    });
    return terms.length === 1 ? terms[0] : { kind: "sum", terms, signs: terms.map(() => 1), ...span };
  }

  protected reference(shape: Shape): Syntax {
    const { text: name, start } = this.pieces[shape.first];
    const { end } = this.pieces[shape.last];
    if (shape.parts.length === 1)
      return { kind: "reference", name, subscripts: NO_SUBSCRIPTS, start, end, binding: undefined };
    const subscripts = this.listIn(partOf(shape, "Subscripts"));
    const args = partOf(shape, "Arguments");
    const suffixShape = partsOf(shape, "name").at(1);
    const suffix = suffixShape && this.name(suffixShape);
    if (args === undefined) return { kind: "reference", name, subscripts, suffix, start, end, binding: undefined };
    if (suffix) throw this.source.error(suffix, `a function's result has no \`.${suffix.name}\``);
    return { kind: "call", name, subscripts, args: this.listIn(args), start, end, binding: undefined };
  }

  private operand(shape: Shape): Syntax {
    const { kind, text, start, end } = this.pieces[shape.first];
    switch (shape.rule) {
      case "number":
        if (kind === "interpolation") return { kind, position: Number(text), start, end };
        return { kind: "number", value: parseNumber(text), start, end };
      case "string":
        return { kind: "string", value: text, start, end };
      case "Reference":
        return this.reference(shape);
      case "Braces":
        return this.braces(shape);
      case "Card":
        return { kind: "call", name: text, subscripts: [], args: [this.braces(shape.parts[1])], ...this.span(shape) };
      case "NumberOf":
        return this.numberOf(shape);
      case "Bounds": {
        const ends = this.listIn(shape);
        if (ends.length !== 2) throw this.source.error(this.span(shape), "an interval has two ends, as in [0, 5]");
        return { kind: "bounds", lower: ends[0], upper: ends[1], ...this.span(shape) };
      }
      default: {
        const items = this.listIn(shape);
        // Errors about a name point at the name itself.
        if (items.length === 1 && "name" in items[0]) return items[0];
        return items.length === 1
          ? Object.assign(items[0], this.span(shape))
          : { kind: "tuple", items, ...this.span(shape) };
      }
    }
  }

  private item(shape: Shape): RunItem {
    const piece = this.pieces[shape.first];
    const prefix = (apply: Operator["apply"]): Operator => ({ ...operatorOf(piece), apply });
    switch (shape.rule) {
      case "":
      case "word":
      case "operator":
        if (shape.last === shape.first) return operatorOf(piece);
        return operatorOf({ text: `not ${this.pieces[shape.last].text}`, ...this.span(shape) });
      case "Iterated": {
        const operator = piece.text as IteratedOperator;
        const indexing = this.braces(shape.parts[1]);
        return prefix((body, span) => ({ kind: "iterated", operator, indexing, body, ...span }));
      }
      case "Counting": {
        const operator = piece.text as CountingOperator;
        const count = this.operand(shape.parts[1]);
        const indexing = this.braces(shape.parts[2]);
        return prefix((body, span) => ({ kind: "counting", operator, count, indexing, body, ...span }));
      }
      case "Slopes": {
        const [breakpoints, slopes] = partsOf(shape, "List").map((list) => this.list(list));
        return prefix((argument, span) => ({ kind: "slopes", breakpoints, slopes, argument, ...span }));
      }
      default:
        return this.operand(shape);
    }
  }
}
