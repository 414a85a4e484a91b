import { cleanText } from "../cells.js";
import { readXml, type XmlReader } from "./xml.js";

/** A workbook writes what XML cannot hold as `_x000D_`. */
export function textCell(written: string): string {
  const text = written.replace(/_x([\dA-Fa-f]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
  return cleanText(text).normalize();
}

/** Joins a string's runs, each of which has a font of its own, and leaves out its guide to pronunciation. */
export class RichText implements XmlReader {
  private runs = "";
  private isInRun = false;
  private isInGuide = false;

  open(name: string): void {
    if (name === "rPh") this.isInGuide = true;
    this.isInRun = name === "t" && !this.isInGuide;
  }

  close(name: string): void {
    if (name === "rPh") this.isInGuide = false;
    this.isInRun = false;
  }

  text(text: string): void {
    if (this.isInRun) this.runs += text;
  }

  /** The text since the last call. */
  take(): string {
    const { runs } = this;
    this.runs = "";
    return runs;
  }
}

export function readSharedStrings(xml: string): string[] {
  const strings: string[] = [];
  const rich = new RichText();
  readXml(xml, {
    open: (name) => rich.open(name),
    text: (text) => rich.text(text),
    close(name) {
      rich.close(name);
      if (name === "si") strings.push(textCell(rich.take()));
    },
  });
  return strings;
}
