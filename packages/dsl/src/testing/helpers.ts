import { ModelError } from "@sppa/core";
import { type ParseOptions, parse } from "../load.js";

export function diagnosticsOf(text: string, options?: ParseOptions) {
  try {
    parse(text, options);
  } catch (error) {
    if (error instanceof ModelError) return error.diagnostics;
    throw error;
  }
  return [];
}

/** The value of a numeric expression, after the given declarations and with the given data section. */
export function valueOfText(expression: string, declarations = "", data = "", options?: ParseOptions) {
  return parse(`${declarations}\nminimize result: ${expression};\ndata; ${data}`, options).objective?.expr.evaluate();
}
