/** The model of each scenario: the same one with parameters changed where that will do, and otherwise a new one. */
import { formatName, type Host, type Model, ModelError, type Parameter, parseEntryName } from "@sppa/core";
import { unpackModel } from "@sppa/core/portable";
import { type Change, type Entry, type Variant, Variants } from "@sppa/dsl/scenarios";
import type { ScenarioValues, Sweep } from "../../sweep/sweep.js";
import type { Plugin } from "../plugin.js";

export type Builder = Pick<Variants, "build" | "requireSettable">;

export function entryOf(heading: string): Entry {
  const { name, subscripts = [], suffix } = parseEntryName(heading);
  return { name: suffix === undefined ? name : `${name}.${suffix}`, subscripts };
}

export function changesOf(values: ScenarioValues): Change[] {
  const changes = Object.entries(values).map(([heading, value]) => ({ ...entryOf(heading), value }));
  const names = changes.map(nameOf);
  if (new Set(names).size < names.length)
    throw new ModelError(`${names.find((name, at) => names.indexOf(name) < at)} is given twice`);
  return changes;
}

function nameOf({ name, subscripts }: Entry): string {
  return formatName(name, subscripts);
}

/** A model of the builder has no text from which to build it anew, but each of its parameters can be set. */
function builderOfBuilt(unpack: () => Model): Builder {
  const pattern = unpack();
  return {
    requireSettable: ({ name, subscripts }) => void pattern.parameter(name, ...subscripts),
    build(changes): Variant {
      const model = unpack();
      for (const { name, subscripts, value } of changes) model.parameter(name, ...subscripts).value = value as number;
      return { model, isEditable: true };
    },
  };
}

/** Statements that write files would write the same ones for each scenario, so they write nothing. */
export async function builderOf(
  { model, set, data }: Sweep["job"],
  { functions }: Plugin,
  reader: Host,
): Promise<Builder> {
  if ("portable" in model) return builderOfBuilt(() => unpackModel(structuredClone(model.portable), functions));
  return Variants.read(model, model.dataFiles ?? [], {
    set,
    data,
    functions,
    host: { ...reader, writeFile() {}, async writeWorkbook() {} },
  });
}

export class ScenarioModels {
  private readonly anchor: readonly Change[];
  private kept: Variant | undefined;
  /** The parameters that the last scenario set, with their values at the anchor. */
  private readonly originals = new Map<Parameter, number>();
  private isEditable: boolean;

  constructor(
    private readonly builder: Builder,
    anchor: ScenarioValues,
  ) {
    this.anchor = changesOf(anchor);
    this.kept = builder.build(this.anchor);
    this.isEditable = this.kept.isEditable;
  }

  modelOf(values: ScenarioValues): Model {
    const changes = changesOf(values);
    if (!this.suitsEditing(changes)) return this.builder.build(changes).model;
    try {
      return this.edited(changes);
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      this.kept = undefined;
      this.originals.clear();
    }
    // If the scenario itself is at fault, this throws, and the next one is edited again.
    const { model } = this.builder.build(changes);
    this.isEditable = false;
    return model;
  }

  private suitsEditing(changes: readonly Change[]): boolean {
    const names = new Set(changes.map(nameOf));
    const coversAnchor = this.anchor.every((entry) => names.has(nameOf(entry)));
    return this.isEditable && coversAnchor && changes.every(({ value }) => Number.isFinite(value));
  }

  private edited(changes: readonly Change[]): Model {
    this.kept ??= this.builder.build(this.anchor);
    const { model } = this.kept;
    const wanted = new Map(
      changes.map(({ name, subscripts, value }) => [model.parameter(name, ...subscripts), value as number]),
    );
    for (const parameter of wanted.keys())
      if (!this.originals.has(parameter)) this.originals.set(parameter, parameter.value);
    for (const [parameter, original] of this.originals) parameter.value = wanted.get(parameter) ?? original;
    model.view.settle();
    return model;
  }
}
