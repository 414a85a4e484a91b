import type { JSONVisitor, Node } from "jsonc-parser";
import { isStackOverflow, type Source, type Span } from "../../source.js";
import { JsonOutline } from "./json-outline.js";

export function jsonSpan({ offset, length }: Node): Span {
  return { start: offset, end: offset + length };
}

/** The properties of a text that is one JSON object, such as `example`. Comments and trailing commas are allowed. */
export async function parseJsonObject(source: Source, example: string): Promise<[key: Node, value: Node][]> {
  const { visit, printParseErrorCode } = await import("jsonc-parser");
  const { text } = source;
  const outline = new JsonOutline(text);
  const onError: JSONVisitor["onError"] = (code, offset, length) => {
    const character = text[offset] ?? " ";
    let cause = printParseErrorCode(code)
      .replace(/\B[A-Z]/g, " $&")
      .toLowerCase();
    if ("“”„‘’'".includes(character)) cause = `write " in place of ${character}`;
    if ("−–".includes(character)) cause = `\`${character}\` is a typographic minus; write - instead`;
    const span = { start: offset, end: offset + length };
    const lacking = /^-?(?:NaN|Infinity)/.exec(text.slice(offset, offset + "-Infinity".length));
    if (lacking) cause = `it has no ${lacking[0]}; write a number, or leave the entry out`;
    throw source.error(span, `this is not valid JSON: ${cause}`);
  };
  try {
    visit(text, { ...outline.visitor, onError }, { allowTrailingComma: true, allowEmptyContent: true });
  } catch (error) {
    throw isStackOverflow(error) ? source.error({ start: 0, end: 1 }, "this JSON is nested too deeply") : error;
  }
  const root = outline.root();
  if (root && root.type !== "object") throw source.error(jsonSpan(root), `expected an object, such as ${example}`);
  return root ? propertiesOf(source, root) : [];
}

/** An object's keys and values, in their order. A repeated key is an error. */
export function propertiesOf(source: Source, object: Node): [key: Node, value: Node][] {
  const seen = new Set<string>();
  return (object.children ?? []).map(({ children: [key, value] = [] }) => {
    const name: string = key.value;
    if (seen.has(name)) throw source.error(jsonSpan(key), `${name} is given twice`);
    seen.add(name);
    return [key, value];
  });
}
