/** The part of the library that is used here. It has no declarations of its own. */
declare module "saxen" {
  export class Parser {
    on(event: "openTag", handle: (name: string, attributes: () => Record<string, string>) => void): this;
    on(event: "closeTag" | "text" | "cdata", handle: (text: string) => void): this;
    /** Throws where the text is malformed. */
    parse(xml: string): void;
  }
}
