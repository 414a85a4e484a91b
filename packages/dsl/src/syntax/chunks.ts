import { MAX_MATCHED_TOKENS } from "../limits.js";
import type { Source } from "../source.js";
import { withCommas } from "../wording.js";
import { ExpressionBuilder, operatorOf, type Piece } from "./expression-builder.js";
import type { Matcher } from "./matcher.js";
import { CLOSERS } from "./splitter.js";
import { RESERVED_WORDS, type Token } from "./tokens.js";

const CUTS: ReadonlySet<string> = new Set(["+", "-", "and", "or", "&&", "||", "&", "union"]);

/** A `+` or `-` that follows no number is a sign, and stays with its operand. */
function isSign({ outline }: Token, previous: Piece | undefined): boolean {
  if ((outline !== "+" && outline !== "-") || previous === undefined) return false;
  if (previous.kind === "symbol") return previous.outline !== ")" && previous.outline !== "]";
  return RESERVED_WORDS.has(previous.outline);
}

/** What the grammar is given to match. */
export function outlinesOf(source: Source, pieces: readonly Piece[]): string[] {
  if (pieces.length > MAX_MATCHED_TOKENS) {
    const limit = `the limit of ${withCommas(MAX_MATCHED_TOKENS)} tokens`;
    throw source.error(pieces[0], `apart from its sums and bracketed lists, this statement has more than ${limit}`);
  }
  return pieces.map((piece) => piece.outline);
}

/**
 * Shortens a statement before the grammar sees it whole, since Ohm needs a kilobyte for each byte of one match.
 * The tokens between two cuts (a `+`, a comma inside brackets, the brackets themselves) are matched on their own.
 * If they form a run, they are replaced by one piece that holds its items, and neighbouring pieces merge.
 * A run is flat, so this does not change its meaning. Tokens that form no run stay for the whole match to judge.
 */
export function matchChunks(source: Source, matcher: Matcher, tokens: readonly Token[]): Piece[] {
  const pieces: Piece[] = [];
  const enclosing: { closer: string; chunkStart: number }[] = [];
  // The start of a statement is never a run of its own.
  let chunkStart = -1;

  const closeChunk = (): void => {
    if (chunkStart < 0 || chunkStart === pieces.length) return;
    const chunk = pieces.slice(chunkStart);
    const shape = matcher.match(outlinesOf(source, chunk), "Run");
    if (shape === null) return;
    const builder = new ExpressionBuilder(source, chunk);
    const { end } = chunk[chunk.length - 1];
    const previous = pieces[chunkStart - 2];
    if (previous?.kind === "matched") {
      previous.items.push(operatorOf(pieces[chunkStart - 1]));
      builder.flatten(shape, previous.items);
      previous.end = end;
      pieces.length = chunkStart - 1;
    } else {
      pieces.length = chunkStart;
      pieces.push({
        kind: "matched",
        outline: "@",
        text: "",
        items: builder.flatten(shape),
        start: chunk[0].start,
        end,
      });
    }
  };

  for (const token of tokens) {
    const { outline } = token;
    const closer = CLOSERS.get(outline);
    const inner = enclosing.at(-1);
    if (closer !== undefined) {
      enclosing.push({ closer, chunkStart });
      chunkStart = pieces.push(token);
    } else if (outline === inner?.closer) {
      closeChunk();
      pieces.push(token);
      chunkStart = inner.chunkStart;
      enclosing.pop();
    } else if ((CUTS.has(outline) && !isSign(token, pieces.at(-1))) || (outline === "," && inner !== undefined)) {
      closeChunk();
      chunkStart = pieces.push(token);
    } else pieces.push(token);
  }
  return pieces;
}
