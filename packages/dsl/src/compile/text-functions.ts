/** AMPL's functions of strings. */
import { formatLiteral, ModelError } from "@sppa/core";
import { memberOf } from "../data/scanner.js";
import { MAX_STRING_LENGTH } from "../limits.js";
import { formatterLikeC } from "../output/c-format.js";
import { type Builtin, placed } from "./builtins.js";
import { type Compiled, compileMember, compileNumber, compileText } from "./typed.js";

const LARGEST_CODE_POINT = 0x10ffff;

function ofTexts(type: "number" | "member", compute: (...texts: string[]) => number | string): Builtin {
  return (scope, call) => {
    const args = call.args.map((arg) => compileText(scope, arg));
    return { type, run: () => placed(scope, call, () => compute(...args.map((arg) => arg()))) } as Compiled;
  };
}

function patternOf(text: string, flags: string): RegExp {
  try {
    return new RegExp(text, flags);
  } catch {
    throw new ModelError(`${formatLiteral(text)} is not a regular expression`);
  }
}

function withinLimit(text: string): string {
  if (text.length <= MAX_STRING_LENGTH) return text;
  throw new ModelError(`this string is longer than the limit of ${MAX_STRING_LENGTH} characters`);
}

/** In `replacement`, `&` and `\0` stand for the match, and `\1` to `\9` for its groups. */
function replacing(flags: string): Builtin {
  return ofTexts("member", (text, pattern, replacement) => {
    const native = replacement.replace(/\\(.)|[&$]/gs, (found, escaped: string | undefined) => {
      if (found === "&" || escaped === "0") return "$&";
      if ((escaped ?? found) === "$") return "$$";
      return /\d/.test(escaped ?? "") ? `$0${escaped}` : (escaped ?? "");
    });
    return withinLimit(text.replace(patternOf(pattern, flags), native));
  });
}

export const TEXT_FUNCTIONS = {
  num: ofTexts("number", (text) => {
    const number = memberOf(text.trim());
    if (typeof number === "number") return number;
    throw new ModelError(`${formatLiteral(text)} is not a number`);
  }),
  num0: ofTexts("number", (text) => Number.parseFloat(text) || 0),
  ichar: ofTexts("number", (text) => text.codePointAt(0) ?? 0),
  match: ofTexts("number", (text, pattern) => text.search(patternOf(pattern, "")) + 1),
  sub: replacing(""),
  gsub: replacing("g"),
  char: (scope, call) => {
    const code = compileNumber(scope, call.args[0]);
    const run = (): string => {
      const point = code();
      if (Number.isInteger(point) && point >= 0 && point <= LARGEST_CODE_POINT) return String.fromCodePoint(point);
      throw scope.error(call, `no character has the number ${point}`);
    };
    return { type: "member", run };
  },
  sprintf: (scope, call) => {
    const format = compileText(scope, call.args[0]);
    const values = call.args.slice(1).map((arg) => compileMember(scope, arg));
    const formatLikeC = formatterLikeC(true);
    const text = (): string => {
      const given = values.map((value) => value());
      return withinLimit(formatLikeC(format(), given));
    };
    return { type: "member", run: () => placed(scope, call, text) };
  },
} satisfies Record<string, Builtin>;
