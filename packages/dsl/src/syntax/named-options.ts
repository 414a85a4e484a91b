import { findOption, type OptionName } from "@sppa/core";
import { Source } from "../source.js";
import { readToken, type Token } from "./tokens.js";

/** Every option that a model's `option` statements may set, found from its tokens long before it is built. */
export function optionsNamedIn(text: string): Set<OptionName> {
  const source = new Source(text);
  const interpolations = new Map<number, number>();
  const read = (from: number): Token => readToken(source, from, interpolations);
  const named = new Set<OptionName>();
  const lastKeyword = text.lastIndexOf("option");
  let isInOption = false;
  for (let token = read(0); token.kind !== "end"; token = read(token.end)) {
    if (!isInOption && token.start > lastKeyword) break;
    if (token.outline === "option" || token.outline === ";") isInOption = token.outline === "option";
    const option = isInOption && token.kind === "name" ? findOption(token.text) : undefined;
    if (option) named.add(option);
  }
  return named;
}
