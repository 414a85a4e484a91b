/** The declarations as data readers see them. */
import { didYouMean } from "@sppa/core";
import { readDataBlock } from "../data/data-section.js";
import type { DataBlock } from "../data/scanner.js";
import { DataLayer, type DataTarget, type TargetLookup } from "../data/supplied.js";
import { AlreadyReported, type Problems, type Source } from "../source.js";
import type { Declared } from "../syntax/bindings.js";
import { NOUNS } from "./constructs.js";

function hasEntries({ kind, isComputed }: Declared): boolean {
  return kind === "set" || kind === "param" || (kind === "var" && !isComputed);
}

export function takesData(declared: Declared): boolean {
  return hasEntries(declared) && !declared.isComputed;
}

/** What a name is that could take no data however it were declared. */
export function nounWithoutData(declared: Declared): string | undefined {
  if (hasEntries(declared)) return undefined;
  return declared.kind === "var" ? "a defined variable" : NOUNS[declared.kind];
}

export function targetOf({ kind, name, arity = 0, dimension = 1, type }: Declared): DataTarget {
  return { kind: kind as DataTarget["kind"], name, arity, dimension, isSymbolic: type !== "number" };
}

export function targetLookup(source: Source, byName: ReadonlyMap<string, Declared>): TargetLookup {
  return (name, fail) => {
    const declared = byName.get(name);
    if (declared === undefined) {
      const names = [...byName.values()].filter(hasEntries).map((other) => other.name);
      throw fail(`the model has no set or parameter named ${name}${didYouMean(name, names)}`);
    }
    const hasShape = declared.arity !== undefined && (declared.kind !== "set" || declared.dimension !== undefined);
    if (declared.hasErrors || !hasShape) throw new AlreadyReported();
    if (takesData(declared)) return targetOf(declared);
    const noun = nounWithoutData(declared);
    if (noun) throw fail(`${name} is ${noun} and takes no data`);
    const { line } = source.locate(declared.start);
    throw fail(
      `${name} is computed on line ${line} of the model and takes no data; write \`default\` there in place of \`:=\``,
    );
  };
}

/** Reads data statements that rank alike. */
export function readBlocks(
  blocks: readonly DataBlock[],
  lookup: TargetLookup,
  problems: Problems,
  warn: Parameters<typeof readDataBlock>[3],
): DataLayer {
  const layer = new DataLayer();
  for (const block of blocks) {
    if (problems.isFull) break;
    problems.attempt(block.source, block, () => readDataBlock(block, lookup, layer, warn));
  }
  return layer;
}
