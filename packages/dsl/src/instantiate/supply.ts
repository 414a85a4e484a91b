import { type ModelData, ModelError } from "@sppa/core";
import { readBlocks } from "../analysis/data.js";
import { Catalog } from "../data/catalog.js";
import { readDataBlock } from "../data/data-section.js";
import type { DocumentReader } from "../data/documents.js";
import { alignLetterCase } from "../data/letter-case.js";
import { readObjectData } from "../data/object-data.js";
import { type DataBlock, findDataBlock, memberOf } from "../data/scanner.js";
import { DataLayer, type Origin, type Supplied, type TargetLookup } from "../data/supplied.js";
import { type Problems, Source } from "../source.js";
import type { Context } from "./context.js";

/** The data of a model, weakest first. For each name, a later kind replaces an earlier one. */
export interface DataSources {
  readonly section: readonly DataBlock[];
  readonly files: readonly DataBlock[];
  /** Tables and JSON, which rank with `files`. */
  readonly readDocuments?: DocumentReader;
  /** `--set NAME=VALUE`, where the value is written as in a data section. */
  readonly assignments: Readonly<Record<string, string>>;
  readonly objects: ModelData;
}

export function catalogOf({ scope, slots }: Context): Catalog {
  const declared = Array.from(slots.values(), ({ target, isComputed }) => {
    const symbol = scope.symbols.get(target.name);
    const entries = symbol?.domain.indexing?.entries ?? [];
    const sets = entries.flatMap(({ dummies, setName }) =>
      dummies.map(() => (dummies.length === 1 ? setName : undefined)),
    );
    return { target, isComputed, sets };
  });
  return new Catalog(declared, (diagnostic) => scope.model.warnings.push(diagnostic));
}

function readAssignment(
  name: string,
  value: string,
  lookup: TargetLookup,
  layer: DataLayer,
  warn: Catalog["warn"],
): void {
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
  readDataBlock(block, lookup, layer, warn);
}

/** Reads all data, and hands each declaration its own. Gives the names whose data does not come from the section. */
export function supplyData(
  context: Context,
  lookup: TargetLookup,
  sources: DataSources,
  problems: Problems,
): Set<string> {
  const catalog = catalogOf(context);
  const { warn } = catalog;
  const section = readBlocks(sources.section, lookup, problems, warn);
  const files = readBlocks(sources.files, lookup, problems, warn);
  const assigned = new DataLayer();
  for (const [name, value] of Object.entries(sources.assignments)) {
    problems.attemptUnplaced(() => readAssignment(name, value, lookup, assigned, warn));
  }
  const objects = new DataLayer();
  const origin: Origin = { diagnostic: (_, message) => ({ file: "data", message }) };
  for (const [name, value] of Object.entries(sources.objects)) {
    if (value === undefined) continue;
    const fail = (message: string): ModelError => new ModelError([origin.diagnostic(0, message)]);
    problems.attemptUnplaced(() => readObjectData(lookup(name, fail), value, origin, objects));
  }

  sources.readDocuments?.({ catalog, lookup, layer: files, otherLayers: [section, assigned, objects] }, problems);
  const data = new Map<string, Supplied>([section, files, assigned, objects].flatMap(({ byName }) => [...byName]));
  const fromFiles = [...files.byName].flatMap(([name, supplied]) => (data.get(name) === supplied ? name : []));
  problems.attemptUnplaced(() => alignLetterCase(fromFiles, catalog, data));

  // MathProg drops a model's data section when it is given a data file, and would use these defaults instead.
  const isRival = sources.files.length > 0 && [...files.byName.keys()].some((name) => section.byName.has(name));
  for (const [name, slot] of context.slots) {
    slot.supplied = data.get(name);
    const symbol = context.scope.symbols.get(name);
    if (isRival && symbol && slot.hasDefault && slot.supplied && slot.supplied === section.byName.get(name)) {
      context.scope.warn(symbol.span, `no data file gives ${name}, so it keeps the values of the model's data section`);
    }
  }
  return new Set([...data.keys()].filter((name) => data.get(name) !== section.byName.get(name)));
}
