import type { BlackBox, Host } from "@sppa/core";
import type { Scope } from "../compile/scope.js";
import type { DataTarget, Supplied } from "../data/supplied.js";
import type { Printer } from "../output/printer.js";
import type { Attribute, Declaration } from "../syntax/tree.js";
import type { EvaluationStack } from "./entry-table.js";

/** What a compiled statement does once all data is in. */
export type Step = () => void;

/** A declared name as data readers see it. */
export interface DataSlot {
  readonly target: DataTarget;
  /** Whether the model computes it, so that it takes no data. */
  readonly isComputed: boolean;
  readonly hasDefault: boolean;
  /** Whether its declaration gives a value to each entry that has no data. */
  readonly isDefined?: boolean;
  supplied?: Supplied;
  /** Tells the declaration that one entry of `supplied` is new or has a new value. */
  readonly refresh?: (entry: number) => void;
  /** The entries of a variable that `fix` holds at their start values. */
  fixed?: Supplied;
}

/** What the statements of one instantiation share. */
export interface Context {
  readonly scope: Scope;
  readonly stack: EvaluationStack;
  readonly slots: Map<string, DataSlot>;
  readonly functions: Readonly<Record<string, BlackBox>>;
  readonly host: Host | undefined;
  readonly printer: Printer;
  /** The names whose data the caller gives, which `let` and input tables leave as they are. */
  readonly callerNames: ReadonlySet<string>;
  /** The names that are declared before `solve;`. */
  readonly builtNames: ReadonlySet<string>;
  /** What `option` statements have set, as text. */
  readonly optionTexts: Map<string, string>;
}

/** A declaration's attributes, checked against the keywords that its kind takes. */
export class Attributes {
  constructor(
    private readonly scope: Scope,
    private readonly declaration: Declaration,
    allowed: readonly string[],
  ) {
    for (const attribute of declaration.attributes) {
      if (allowed.includes(attribute.keyword)) continue;
      throw scope.error(attribute, `\`${attribute.keyword}\` does not apply to a \`${declaration.kind}\``);
    }
  }

  all(...keywords: string[]): Attribute[] {
    return this.declaration.attributes.filter(({ keyword }) => keywords.includes(keyword));
  }

  /** The attribute with one of these keywords, which exclude each other. */
  one(...keywords: string[]): Attribute | undefined {
    const [first, second] = this.all(...keywords);
    if (second === undefined) return first;
    const clash =
      first.keyword === second.keyword
        ? `\`${first.keyword}\` twice`
        : `both \`${first.keyword}\` and \`${second.keyword}\``;
    throw this.scope.error(second, `${this.declaration.name} cannot have ${clash}`);
  }

  has(...keywords: string[]): boolean {
    return this.all(...keywords).length > 0;
  }
}
