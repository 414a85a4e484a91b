import type { Node, ParseError } from "jsonc-parser";
import { isStackOverflow, type Source, type Span } from "../source.js";

export function jsonSpan({ offset, length }: Node | ParseError): Span {
  return { start: offset, end: offset + length };
}

/** The properties of a text that is one JSON object, such as `example`. Comments and trailing commas are allowed. */
export async function parseJsonObject(source: Source, example: string): Promise<[key: Node, value: Node][]> {
  const { parseTree, printParseErrorCode } = await import("jsonc-parser");
  const { text } = source;
  const faults: ParseError[] = [];
  let root: Node | undefined;
  try {
    root = parseTree(text, faults, { allowTrailingComma: true, allowEmptyContent: true });
  } catch (error) {
    throw isStackOverflow(error) ? source.error({ start: 0, end: 1 }, "this JSON is nested too deeply") : error;
  }
  if (faults.length > 0) {
    const [fault] = faults;
    const character = text[fault.offset] ?? " ";
    const cause = "“”„‘’'".includes(character)
      ? `write " in place of ${character}`
      : "−–".includes(character)
        ? `\`${character}\` is a typographic minus; write - instead`
        : printParseErrorCode(fault.error)
            .replace(/\B[A-Z]/g, " $&")
            .toLowerCase();
    throw source.error(jsonSpan(fault), `this is not valid JSON: ${cause}`);
  }
  if (root && root.type !== "object") throw source.error(jsonSpan(root), `expected an object, such as ${example}`);
  return root ? propertiesOf(source, root) : [];
}

/** An object's keys and values, in their order. A repeated key is an error. */
export function propertiesOf(source: Source, object: Node): [key: Node, value: Node][] {
  const seen = new Set<string>();
  return (object.children ?? []).map(({ children: [key, value] = [] }) => {
    if (seen.has(key.value)) throw source.error(jsonSpan(key), `${key.value} is given twice`);
    seen.add(key.value);
    return [key, value];
  });
}
