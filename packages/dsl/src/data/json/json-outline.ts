import type { JSONVisitor, Node, NodeType } from "jsonc-parser";

/** For each key and value: where its text starts, where it ends, and the slot after all that it holds. */
const START = 0;
const END = 1;
const NEXT = 2;
const SLOTS_PER_NODE = 3;

/** A value's type by its first character. Any other starts a number. */
const TYPES: Readonly<Record<string, NodeType>> = {
  "{": "object",
  "[": "array",
  '"': "string",
  t: "boolean",
  f: "boolean",
  n: "null",
};

/** A JSON text's tree in 12 bytes for each node. An object for each would take fifty times the size of the text. */
export class JsonOutline {
  slots = new Int32Array(SLOTS_PER_NODE);
  private size = 0;
  private readonly unclosed: number[] = [];

  readonly visitor: JSONVisitor = {
    onObjectBegin: (offset) => this.open(offset),
    onArrayBegin: (offset) => this.open(offset),
    onObjectEnd: (offset, length) => this.close(offset + length),
    onArrayEnd: (offset, length) => this.close(offset + length),
    onObjectProperty: (_, offset, length) => this.leaf(offset, length),
    onLiteralValue: (_, offset, length) => this.leaf(offset, length),
  };

  constructor(readonly text: string) {}

  root(): Node | undefined {
    return this.size === 0 ? undefined : new OutlineNode(this, 0);
  }

  private open(start: number): void {
    if (this.size === this.slots.length) {
      const larger = new Int32Array(2 * this.size);
      larger.set(this.slots);
      this.slots = larger;
    }
    this.slots[this.size + START] = start;
    this.unclosed.push(this.size);
    this.size += SLOTS_PER_NODE;
  }

  private close(end: number): void {
    const slot = this.unclosed.pop() as number;
    this.slots[slot + END] = end;
    this.slots[slot + NEXT] = this.size;
  }

  private leaf(start: number, length: number): void {
    this.open(start);
    this.close(start + length);
  }
}

/** A view of one node, which makes its value and its children when they are asked for. */
class OutlineNode implements Node {
  constructor(
    private readonly outline: JsonOutline,
    private readonly slot: number,
  ) {}

  get type(): NodeType {
    return TYPES[this.outline.text[this.offset]] ?? "number";
  }

  get offset(): number {
    return this.outline.slots[this.slot + START];
  }

  get length(): number {
    return this.outline.slots[this.slot + END] - this.offset;
  }

  get value(): unknown {
    const { type, offset } = this;
    if (type === "object" || type === "array") return undefined;
    return JSON.parse(this.outline.text.slice(offset, offset + this.length));
  }

  get children(): Node[] | undefined {
    const { type, outline } = this;
    if (type !== "object" && type !== "array") return undefined;
    const nodes: Node[] = [];
    const { slots } = outline;
    for (let slot = this.slot + SLOTS_PER_NODE; slot < slots[this.slot + NEXT]; slot = slots[slot + NEXT]) {
      nodes.push(new OutlineNode(outline, slot));
    }
    if (type === "array") return nodes;
    const properties: Node[] = [];
    for (let k = 0; k < nodes.length; k += 2) {
      const children = nodes.slice(k, k + 2);
      const [{ offset }, value] = children;
      properties.push({ type: "property", offset, length: value.offset + value.length - offset, children });
    }
    return properties;
  }
}
