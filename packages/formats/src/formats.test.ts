import { linearize, Model } from "@sppa/core";
import { expect, test } from "vitest";
import { EXPORT_FORMATS, FORMATS } from "./index.js";

test.for(EXPORT_FORMATS)("the %s writer needs only a model of core's, and its rows", async (name) => {
  const model = new Model();
  const load = model.var("load", { lower: 0, upper: 41.5 });
  model.minimize(load.times(7.25));
  const format = FORMATS[name];
  const { write } = await format.writer();
  const refuse = () => expect.unreachable("a linear model needs no reformulation");
  const { bytes } = write(model, format.holds === "linear" ? { ...linearize(model), notes: [] } : refuse);
  const text = Array.from(bytes, (piece) => new TextDecoder().decode(piece)).join("");
  for (const word of ["load", "41.5", "7.25"]) expect(text).toContain(word);
});
