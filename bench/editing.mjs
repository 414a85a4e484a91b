// How soon the language server has the errors of a long model, at first and after an edit.
import { join } from "node:path";
import { parseArgs } from "node:util";
import { startLanguageServer } from "../scripts/language-client.mjs";
import { verdict } from "./many/setup.mjs";

const MOST_SHARE = 0.2;
const EDITS = 41;
const { values: options } = parseArgs({
  options: {
    lines: { type: "string", default: "2000" },
    build: { type: "string", default: `${import.meta.dirname}/../dist` },
  },
});

/** The digits of `k` choose the form of each term, so that few statements are alike. */
function blockOf(k) {
  const x = `x${k}[i,t]`;
  const forms = [x, `cost${k}[i] * ${x}`, `${x} / (1 + t)`, `exp(-${x})`, `(if t > 1 then x${k}[i,t-1] else 0)`];
  const sum = (code) => Array.from(code.toString(forms.length), (digit) => forms[digit]).join(" + ");
  return [
    `set S${k} := 1..${k + 1};`,
    `param cost${k}{S${k}} >= 0 default ${k};  # for a unit`,
    `var x${k}{S${k}, T} >= 0, <= ${10 + k};`,
    `s.t. limit${k}{t in T}: sum{i in S${k}} (${sum(k)}) <= ${k};`,
    `s.t. need${k}{i in S${k}, t in T: t > 1}: ${sum(3 * k + 1)} >= 1;`,
  ];
}

const lines = Array.from({ length: Number(options.lines) / blockOf(0).length }, (_, k) => blockOf(k)).flat();
const server = await startLanguageServer([join(options.build, "cli.js"), "lsp"]);
const openedAt = performance.now();
const { document, diagnostics, edit } = await server.open(["set T := 1..12;", ...lines].join("\n"));
const first = performance.now() - openedAt;
const times = [];
let isRight = diagnostics.length === 0;
for (let count = 0; count < EDITS; count++) {
  const text = document.getText();
  const at = text.indexOf(") <= ", (text.length * count) / (EDITS + 1));
  const editedAt = performance.now();
  const found = await edit(at, at, ` - unknown${count}`);
  times.push(performance.now() - editedAt);
  isRight &&= found.length === count + 1;
}
await server.close();
times.sort((a, b) => a - b);
const [median, slowest] = [times[EDITS >> 1], times.at(-1)];
const figures = `first analysis ${first.toFixed(0)} ms; after an edit ${median.toFixed(0)} ms, and at most ${slowest.toFixed(0)}`;
verdict(
  `${lines.length} lines: ${figures}; share ${(median / first).toFixed(2)}`,
  isRight && median <= MOST_SHARE * first,
);
