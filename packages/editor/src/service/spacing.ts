/** Whether two tokens of one line have a space between them. */
import { RESERVED_WORDS } from "@sppa/dsl/editors";
import { closes, opens, type Word, wordSet } from "./sentences.js";

const NONE_BEFORE = wordSet(", ; : . ^ ** ..");
const NONE_AFTER = wordSet(". ^ ** .. $");
const SIGNS = wordSet("+ - !");
/** The keywords that are written like a call. */
const CALLED = wordSet("sum prod min max setof forall exists count alldiff card");
/** The keywords after which a value starts. Any other may be a name. */
const BEFORE_VALUES = wordSet("default mod cross diff inter symdiff xor complements display printf check");

function endsValue(word: Word | undefined): boolean {
  if (!word) return false;
  if (word.kind === "symbol") return word.outline === ")" || word.outline === "]";
  return word.kind !== "name" || !(RESERVED_WORDS.has(word.outline) || BEFORE_VALUES.has(word.outline));
}

/** `undefined` where the author knows better. `earlier` is the word before `left`. */
export function hasSpace(earlier: Word | undefined, left: Word, right: Word): boolean | undefined {
  const [before, after] = [left.outline, right.outline];
  if (before === "<" && after === "-") return undefined;
  if (earlier?.outline === "<" && before === "-") return undefined;
  if (after === ">>" || before === ">>") return before === ">>" ? true : undefined;
  if (opens(left) || closes(right) || NONE_BEFORE.has(after) || NONE_AFTER.has(before)) return false;
  if (SIGNS.has(before))
    return before === "!"
      ? right.outline === "in" || right.outline === "within"
        ? undefined
        : false
      : endsValue(earlier);
  if (!opens(right) || after === "<<" || left.kind !== "name") return true;
  if (before === "x" && left.text !== "print" && left.text !== "repeat") return false;
  if (CALLED.has(before)) return false;
  return endsValue(left) && before !== "for" && before !== "let" && before !== "fix" && before !== "x"
    ? undefined
    : true;
}
