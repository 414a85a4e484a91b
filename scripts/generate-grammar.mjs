// Compiles each Ohm grammar to a recipe, which loads some twenty times faster than its source.
// With --check, writes nothing and fails if the recipe is stale.
import { readFileSync, writeFileSync } from "node:fs";
import { grammar } from "ohm-js";

const folder = new URL("../packages/dsl/src/", import.meta.url);

// The grammar's own text, and each rule's place in it, are more than half of a recipe, and no match needs them.
const withoutSource = (key, value) => (key === "source" || key === "sourceInterval" ? undefined : value);

function generate(path, namespace) {
  const source = new URL(path, folder);
  const compiled = grammar(readFileSync(source, "utf8").replaceAll("\r\n", "\n"), namespace);
  const recipe = JSON.stringify(JSON.parse(compiled.toRecipe()), withoutSource);
  const target = new URL("grammar.generated.ts", source);
  const text = `// Generated from ${path.split("/").at(-1)} by scripts/generate-grammar.mjs. Do not edit.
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
  return compiled;
}

generate("script/syntax/script.ohm", { Sppa: generate("syntax/sppa.ohm", {}) });
