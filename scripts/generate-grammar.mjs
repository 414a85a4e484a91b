// Compiles the Ohm grammar to a recipe, which loads some twenty times faster than its source.
// With --check, writes nothing and fails if the recipe is stale.
import { readFileSync, writeFileSync } from "node:fs";
import { grammar } from "ohm-js";

const folder = new URL("../packages/dsl/src/syntax/", import.meta.url);
const target = new URL("grammar.generated.ts", folder);
const source = readFileSync(new URL("sppa.ohm", folder), "utf8").replaceAll("\r\n", "\n");

// The grammar's own text, and each rule's place in it, are more than half of a recipe, and no match needs them.
const withoutSource = (key, value) => (key === "source" || key === "sourceInterval" ? undefined : value);
const recipe = JSON.stringify(JSON.parse(grammar(source).toRecipe()), withoutSource);

const text = `// Generated from sppa.ohm by scripts/generate-grammar.mjs. Do not edit.
// @ts-expect-error ohm-js exports makeRecipe but does not declare it.
import { type Grammar, makeRecipe } from "ohm-js";

export function loadGrammar(): Grammar {
  return makeRecipe(${JSON.stringify(recipe)});
}
`;

if (!process.argv.includes("--check")) {
  writeFileSync(target, text);
} else if (readFileSync(target, "utf8").replaceAll("\r\n", "\n") !== text) {
  console.error("The grammar has changed: run node scripts/generate-grammar.mjs");
  process.exitCode = 1;
}
