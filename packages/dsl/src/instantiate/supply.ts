import { didYouMean, type ModelData, ModelError } from "@sppa/core";
import { NOUNS } from "../compile/symbols.js";
import { readDataBlock } from "../data/data-section.js";
import { readObjectData } from "../data/object-data.js";
import { type DataBlock, findDataBlock, memberOf } from "../data/scanner.js";
import { DataLayer, type Origin, type TargetLookup } from "../data/supplied.js";
import { type Problems, Source } from "../source.js";
import type { Context } from "./context.js";

/** The data of a model, weakest first. For each name, a later kind replaces an earlier one. */
export interface DataSources {
  readonly section: readonly DataBlock[];
  readonly files: readonly DataBlock[];
  /** `--set NAME=VALUE`, where the value is written as in a data section. */
  readonly assignments: Readonly<Record<string, string>>;
  readonly objects: ModelData;
}

function lookupIn({ scope, slots }: Context): TargetLookup {
  return (name, fail) => {
    const slot = slots.get(name);
    const symbol = scope.symbols.get(name);
    if (symbol === undefined)
      throw fail(`the model has no set or parameter named ${name}${didYouMean(name, slots.keys())}`);
    if (slot && !slot.isComputed) return slot.target;
    if (symbol.kind === "set" || symbol.kind === "param") {
      const { line } = scope.source.locate(symbol.span.start);
      throw fail(
        `${name} is computed on line ${line} of the model and takes no data; write \`default\` there in place of \`:=\``,
      );
    }
    throw fail(
      `${name} is ${symbol.kind === "var" ? "a defined variable" : NOUNS[symbol.kind as "objective"]} and takes no data`,
    );
  };
}

function readAssignment(name: string, value: string, lookup: TargetLookup, layer: DataLayer): void {
  const file = `--set ${name}`;
  const origin: Origin = { diagnostic: (_, message) => ({ file, message }) };
  const target = lookup(name, (message) => new ModelError(message, { file }));
  if (target.kind !== "set" && target.arity === 0) {
    const quoted = /^(['"])(.*)\1$/.exec(value);
    layer.of(target).add([], quoted ? quoted[2] : memberOf(value.trim()), origin, 0);
    return;
  }
  const source = new Source(`${target.kind} ${name} := ${value};`, file);
  const block = findDataBlock(source, 0);
  if (block.end < source.text.length) throw new ModelError("the value must not hold a `;`", { file });
  readDataBlock(block, lookup, layer);
}

/** Reads all data, and hands each declaration its own. */
export function supplyData(context: Context, sources: DataSources, problems: Problems): void {
  const lookup = lookupIn(context);
  const [section, files] = [sources.section, sources.files].map((blocks) => {
    const layer = new DataLayer();
    for (const block of blocks) problems.attempt(block.source, block, () => readDataBlock(block, lookup, layer));
    return layer;
  });
  const assigned = new DataLayer();
  for (const [name, value] of Object.entries(sources.assignments)) {
    problems.attemptUnplaced(() => readAssignment(name, value, lookup, assigned));
  }
  const objects = new DataLayer();
  const origin: Origin = { diagnostic: (_, message) => ({ file: "data", message }) };
  for (const [name, value] of Object.entries(sources.objects)) {
    if (value === undefined) continue;
    const fail = (message: string): ModelError => new ModelError([origin.diagnostic(0, message)]);
    problems.attemptUnplaced(() => readObjectData(lookup(name, fail), value, origin, objects));
  }

  // MathProg drops a model's data section when it is given a data file, and would use these defaults instead.
  const isRival = [...files.byName.keys()].some((name) => section.byName.has(name));
  for (const [name, slot] of context.slots) {
    const outside = objects.byName.get(name) ?? assigned.byName.get(name) ?? files.byName.get(name);
    slot.supplied = outside ?? section.byName.get(name);
    const symbol = context.scope.symbols.get(name);
    if (isRival && symbol && slot.hasDefault && slot.supplied && !outside) {
      context.scope.warn(symbol.span, `no data file gives ${name}, so it keeps the values of the model's data section`);
    }
  }
}
