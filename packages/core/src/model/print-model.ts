import { labelOf, type PrintOptions } from "../expression/print.js";
import type { Model } from "./model.js";
import { suffixPhrasesOf } from "./objective.js";
import type { Declaration } from "./store.js";
import type { Variable } from "./variable.js";

function attributesOf(variable: Variable): string[] {
  const { lower, upper, start, table, column } = variable;
  const binary = variable.integer && lower === 0 && upper === 1;
  const choices = table.choices.get(column);
  return [
    binary ? "binary" : variable.integer && "integer",
    !binary && lower > -Infinity && `>= ${lower}`,
    !binary && upper < Infinity && `<= ${upper}`,
    choices && `in {${choices.join(", ")}}`,
    start !== undefined && `:= ${start}`,
    variable.fixed && `= ${table.fixed.get(column)}`,
  ].filter((attribute) => typeof attribute === "string");
}

function linesOf(declaration: Declaration, options: PrintOptions): string[] {
  switch (declaration.kind) {
    case "parameter":
      return Array.from(declaration.family, (item) => `param ${labelOf(item, options)} := ${item.value};`);
    case "variable":
      return Array.from(
        declaration.family,
        (item) => `${`var ${labelOf(item, options)} ${attributesOf(item).join(", ")}`.trim()};`,
      );
    case "expression":
      return Array.from(
        declaration.family,
        (item) => `var ${labelOf(item, options)} = ${item.expr.toString(options)};`,
      );
    case "interval":
      return Array.from(declaration.family, ({ name, start, end, length, shortest, optional }) => {
        const lengths = shortest === length.upper ? shortest : `${shortest}..${length.upper}`;
        return `interval ${name} in ${start.lower}..${end.upper}, length ${lengths}${optional ? ", optional" : ""};`;
      });
    case "constraint":
      return Array.from(
        declaration.family,
        (item) => `${item.active ? "" : "# inactive: "}subject to ${item.toString(options)};`,
      );
  }
}

export function printModel(model: Model, options: PrintOptions = {}): string {
  const declarations = [...model.view.declarations.values()];
  const section = (constraints: boolean): string[] =>
    declarations
      .filter(({ kind }) => (kind === "constraint") === constraints)
      .flatMap((item) => linesOf(item, options));
  const goal = model.objectives.map(
    (one) => `${one.sense} ${one.name}${suffixPhrasesOf(one)}: ${one.expr.toString(options)};`,
  );
  return [...section(false), ...goal, ...section(true)].join("\n");
}
