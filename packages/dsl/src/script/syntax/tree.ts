import type { DataBlock } from "../../data/scanner.js";
import type { Span } from "../../source.js";
import type { Braces, Heading, Name, Reference, Statement, Syntax } from "../../syntax/tree.js";

export interface Redirect {
  /** `>`, `>>`, or `<` for `read`. */
  readonly sign: string;
  readonly file: Syntax;
}

/** `while c`, or `until c`. */
export interface LoopTest {
  readonly goesOnIf: boolean;
  readonly condition: Syntax;
}

export type PrintWord = "print" | "printf" | "display" | "csvdisplay" | "expand" | "read";
export type ChangeWord = "let" | "fix" | "unfix" | "drop" | "restore" | "objective";
export type RunWord = "model" | "data" | "include" | "commands";

interface CommandFields {
  block: { body: readonly Item[] };
  if: { condition: Syntax; consequence: Item; otherwise?: Item };
  loop: { label?: Name; indexing: Braces; body: Item };
  repeat: { label?: Name; before?: LoopTest; body: Item; after?: LoopTest };
  jump: { word: "break" | "continue"; label?: Name };
  quit: { status?: Syntax };
  run: { word: RunWord; file: Syntax };
  data: { block: DataBlock };
  solveProblem: { problem?: Reference };
  print: { word: PrintWord; indexing?: Braces; items: readonly Syntax[]; redirect?: Redirect };
  change: { word: ChangeWord; indexing?: Braces; targets: readonly Syntax[]; value?: Syntax };
  /** A declaration. Without `members`, it holds what is declared while it is current. */
  problem: Heading & { environ?: Name; members?: readonly Syntax[] };
  /** `problem NAME;`, which declares the name if it is new, or `problem;`, which prints the current one. */
  useProblem: { problem?: Reference; redirect?: Redirect };
  suffix: { suffix: Name; isSymbolic: boolean };
  redeclare: { statement: Item };
  /** A command that takes a list of names. `words` are those before the list, such as `reset data`. */
  names: { words: string; names: readonly Reference[]; redirect?: Redirect };
  files: { word: "write" | "close" | "remove" | "load"; files: readonly Syntax[] };
  computedOption: { option: Name; value: Syntax };
}

/** The span of a command is that of its keyword. */
export type CommandOf<K extends keyof CommandFields> = Span & { readonly kind: K } & Readonly<CommandFields[K]>;

export type Command = { [K in keyof CommandFields]: CommandOf<K> }[keyof CommandFields];

/** What a script is a list of. */
export type Item = Statement | Command;

/** Every reference and call in a part of a tree, and every other node that has a name. */
export function* namedNodesIn(node: unknown): Generator<Name & Partial<Pick<Reference, "binding" | "suffix">>> {
  const pending = [node];
  while (pending.length > 0) {
    const next = pending.pop();
    if (typeof next !== "object" || next === null) continue;
    if ("name" in next) yield next as Name;
    for (const [key, part] of Object.entries(next)) if (key !== "binding" && key !== "block") pending.push(part);
  }
}

/** The items right inside one. */
export function innerItemsOf(item: Item): readonly Item[] {
  if (item.kind === "block") return item.body;
  if (item.kind === "if") return item.otherwise ? [item.consequence, item.otherwise] : [item.consequence];
  return item.kind === "loop" || item.kind === "repeat" ? [item.body] : [];
}

export function hasSolve(item: Item): boolean {
  return item.kind === "solveProblem" || innerItemsOf(item).some(hasSolve);
}
