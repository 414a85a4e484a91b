import { OPTIONS, type OptionSpec } from "@sppa/core";
import { KNOWN_SOLVERS } from "../solvers/known-solvers.js";

function propertySchema({ type, choices, minimum, maximum, help, default: fallback }: OptionSpec): object {
  return { description: help, ...(choices ? { enum: choices } : { type, minimum, maximum }), default: fallback };
}

/** The JSON Schema of `sppa.config.json`. */
export const CONFIG_SCHEMA: object = {
  $schema: "http://json-schema.org/draft-07/schema#",
  title: "sppa.config.json",
  type: "object",
  additionalProperties: false,
  properties: {
    $schema: { type: "string" },
    solver: { description: "an installed solver that works in sppa's place", enum: Object.keys(KNOWN_SOLVERS) },
    ...Object.fromEntries(Object.entries(OPTIONS).map(([name, spec]) => [name, propertySchema(spec)])),
  },
};
