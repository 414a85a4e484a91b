/// <reference path="./saxen.d.ts" />
import { decodeXML } from "entities/decode";
import { Parser } from "saxen";

/** An attribute of the element that has just opened. */
export type Attribute = (name: string) => string | undefined;

/** Names come without their prefixes, which programs choose freely. */
export interface XmlReader {
  open(name: string, attribute: Attribute): void;
  close?(name: string): void;
  text?(text: string): void;
}

function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

export function readXml(xml: string, reader: XmlReader): void {
  let attributes: () => Record<string, string>;
  const attribute: Attribute = (name) => {
    const all = attributes();
    for (const written in all) if (localName(written) === name) return decodeXML(all[written]);
    return undefined;
  };
  new Parser()
    .on("openTag", (name, ofElement) => {
      attributes = ofElement;
      reader.open(localName(name), attribute);
    })
    .on("closeTag", (name) => reader.close?.(localName(name)))
    .on("text", (text) => reader.text?.(decodeXML(text)))
    .on("cdata", (text) => reader.text?.(text))
    .parse(xml);
}

/** XML has two spellings of each truth value. */
export function isTrue(value: string | undefined): boolean {
  return value === "1" || value === "true";
}

export function isFalse(value: string | undefined): boolean {
  return value === "0" || value === "false";
}
