import { batched, flatText, linearize, lpBytes, type Model, mpsBytes, NamedMatrix, NEGATED_NOTE } from "@sppa/core";
import type { Export, ExportFormat } from "./export.js";

function* encoded(pieces: Iterable<string>): Generator<Uint8Array> {
  const encoder = new TextEncoder();
  for (const text of batched(pieces)) yield encoder.encode(text);
}

function* lines(texts: Iterable<string>): Generator<string> {
  for (const text of texts) yield `${text}\n`;
}

async function matrixOf(model: Model, format: string): Promise<NamedMatrix> {
  const linear = linearize(model);
  if ("program" in linear) return new NamedMatrix(model, linear.program);
  return (await import("./reformulated-matrix.js")).reformulatedMatrix(model, linear.obstacle, format);
}

export const WRITERS: Record<ExportFormat, (model: Model) => Promise<Export>> = {
  async lp(model) {
    const matrix = await matrixOf(model, "an LP file");
    return { bytes: lpBytes(matrix), notes: [...matrix.notes, ...matrix.numberNotes] };
  },
  async mps(model) {
    const matrix = await matrixOf(model, "an MPS file");
    if (matrix.program.sense === "maximize") matrix.notes.push(NEGATED_NOTE);
    return { bytes: mpsBytes(matrix), notes: [...matrix.notes, ...matrix.numberNotes] };
  },
  async nl(model) {
    const { text, names, notes } = (await import("./nl.js")).nlFile(model);
    const companions = [
      { ending: ".col", bytes: encoded(lines(names.columns)) },
      { ending: ".row", bytes: encoded(lines(names.rows)) },
    ];
    return { bytes: encoded(text), notes, companions };
  },
  "sppa-model": async (model) => ({ bytes: encoded(flatText(model)), notes: [] }),
};
