/** One text with its data, built again with single entries of its parameters changed. */
import { type Member, type Model, ModelBuilder, ModelError } from "@sppa/core";
import { targetLookup } from "../analysis/data.js";
import type { DataFile } from "../data/data-file.js";
import { type Origin, Supplied } from "../data/supplied.js";
import { assign } from "../instantiate/assignments.js";
import type { Context } from "../instantiate/context.js";
import { instantiate, type Recipe } from "../instantiate/instantiate.js";
import { type LoadOptions, readAll } from "../load.js";
import { NEEDS_SCRIPT, plural } from "../wording.js";

export interface Entry {
  readonly name: string;
  readonly subscripts: readonly Member[];
}

export interface Change extends Entry {
  readonly value: Member;
}

export interface Variant {
  /** Without its statements after `solve;`. */
  readonly model: Model;
  /** Whether a change through `model.parameter` gives the model that building anew would. Random numbers forbid that. */
  readonly isEditable: boolean;
}

const FROM_SCENARIO: Origin = { diagnostic: (_, message) => ({ message }) };

/** A table does not tell the number 7 from the text '7'. */
function keyOf(subscripts: readonly Member[]): string {
  return subscripts.join("\0");
}

function hold({ slots }: Context, changes: readonly Change[]): void {
  const held = new Map<string, Set<string>>();
  for (const { name, subscripts, value } of changes) {
    const slot = slots.get(name);
    if (!slot) continue;
    slot.supplied ??= new Supplied(slot.target);
    slot.supplied.hasTextKeys = true;
    assign(slot, subscripts, slot.supplied.typed(subscripts, value, FROM_SCENARIO, 0), FROM_SCENARIO);
    const keys = held.get(name) ?? new Set();
    held.set(name, keys.add(keyOf(subscripts)));
    slot.isHeld = (key) => keys.has(keyOf(key));
  }
}

export class Variants {
  private constructor(private readonly recipe: Recipe) {}

  static async read(
    source: Parameters<typeof readAll>[0],
    files: readonly DataFile[],
    options: LoadOptions,
  ): Promise<Variants> {
    const { recipe, problems } = await readAll(source, files, options);
    if (recipe) return new Variants(recipe);
    const reworded = (message: string): string =>
      message.replace(NEEDS_SCRIPT, "makes this a script, and a sweep takes a model");
    throw new ModelError(problems.inSourceOrder().map((error) => ({ ...error, message: reworded(error.message) })));
  }

  /** Refuses an entry to which no data can give a value. */
  requireSettable({ name, subscripts }: Entry): void {
    const { source, program } = this.recipe;
    const { kind, arity } = targetLookup(source, program.byName)(name, (message) => new ModelError(message));
    if (kind !== "param")
      throw new ModelError(
        `${name} is ${kind === "set" ? "a set" : "a variable"}, and a scenario sets only parameters`,
      );
    if (arity !== subscripts.length)
      throw new ModelError(`${name} takes ${plural(arity, "subscript")}, but the scenario gives ${subscripts.length}`);
  }

  build(changes: readonly Change[]): Variant {
    for (const change of changes) this.requireSettable(change);
    let isEditable = true;
    const model = instantiate(this.recipe, (context) => {
      hold(context, changes);
      isEditable = context.scope.isRepeatable;
    });
    const builder = new ModelBuilder(model);
    builder.setAfterSolve(undefined);
    builder.setReportFiles(undefined);
    return { model, isEditable };
  }
}
