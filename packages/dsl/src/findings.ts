import type { Diagnostic } from "@sppa/core";
import { Problems } from "./source.js";

/** The errors of passes that each go through a whole text. It never ends a pass, and keeps those that come first. */
export class Findings extends Problems {
  /** How often an error was reported, repeats included. */
  count = 0;

  override add(diagnostic: Diagnostic): void {
    this.count++;
    super.add(diagnostic);
  }

  protected override enforceLimit(): void {
    if (this.found.size > 2 * this.limit) this.found = new Map(this.first());
  }
}
