import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, runNode, workbench } from "./testing/workbench.js";

const { folder, sppa } = workbench();

const MODEL = `set CITIES; set MODES := {'rail', 'road'};
param need{CITIES};  # a */ in a comment
param fare{CITIES, MODES} default 1; param budget default 99; param hours{1..2} default 0;
var ship{CITIES, MODES} >= 0; var cost = sum{c in CITIES, m in MODES} fare[c,m] * ship[c,m];
var fleet{MODES}; var spare{if budget > 100};
interval drive{CITIES} length 2;
minimize f: cost;
s.t. enough{c in CITIES}: sum{m in MODES} ship[c,m] >= need[c];`;

const PROGRAM = `import { parse, solve } from "sppa";
import type { Data, Model, Result, Scenario } from "./m.js";

const data = { CITIES: ["Oslo"], need: { Oslo: 3 }, fare: [["Oslo", "rail", 0.5]], budget: 9 } satisfies Data;
const model = parse(${JSON.stringify(MODEL)}, { data }) as Model;
const result = (await solve(model)) as Result;
if (result.objective === null) throw new Error(result.message);
const [{ CITIES, MODES, value }] = result.rows("ship");
const shipped: number = result.values["ship[Oslo,rail]"] + result.value(model.variable("ship", "Oslo", "road"));
console.log(CITIES, MODES, value, shipped, result.values.cost, result.rows("drive")[0].length, result.rows("enough")[0].slack);
export const more = [result.values["fleet[rail]"], result.rows("ship", ["a", "b"]), { need: [{ CITIES: "Oslo", value: 1 }] } satisfies Data];
export const scenario: Scenario = { scenario: "more", "need[Oslo]": 4 };

export function slips(solution: typeof result & { objective: number }) {
`;
const SLIPS = [
  "({ nede: { Oslo: 3 } }) satisfies Data",
  "({ need: 3 }) satisfies Data",
  "({ need: { Oslo: { rail: 3 } } }) satisfies Data",
  "({ fare: { Oslo: 3 } }) satisfies Data",
  "({ fare: { Oslo: { air: 3 } } }) satisfies Data",
  '({ fare: [["Oslo", 3]] }) satisfies Data',
  '({ budget: "much" }) satisfies Data',
  "({ hours: [5, 6] }) satisfies Data",
  'solution.values["ship[Oslo,rial]"]',
  'solution.values["fleet[rial]"]',
  "solution.values.spare.toFixed()",
  "({ budgte: 1 }) satisfies Scenario",
  'model.variable("ship", "Oslo")',
  'model.variable("shop", "Oslo", "rail")',
  'model.parameter("hours", "first")',
  'solution.values["ship[Oslo]"]',
  "solution.values.cots",
  'solution.rows("ship")[0].CITY',
];

test("the types of a model let a right program compile and run, and stop each slip", async () => {
  const compilerOptions = { strict: true, module: "nodenext", target: "es2023", types: ["node"] };
  const paths = { sppa: [join(ROOT, "dist/index.d.ts")] };
  const here = folder({
    m: MODEL,
    "use.ts": `${PROGRAM}${SLIPS.map((slip) => `// @ts-expect-error\nvoid (${slip});\n`).join("")}}`,
    "tsconfig.json": JSON.stringify({ compilerOptions: { ...compilerOptions, paths } }),
  });
  expect((await sppa(here, "types", "m", "-o", "m.d.ts")).code).toBe(0);
  expect(await runNode([join(ROOT, "node_modules/typescript/bin/tsc")], here).exit).toMatchObject({
    stdout: "",
    code: 0,
  });
  expect((await runNode(["use.js"], here).exit).stdout).toBe("Oslo rail 3 3 1.5 2 0\n");
});

test("a model with an error gets no types", async () => {
  const { code, stderr } = await sppa(folder({ m: "var x >= y;" }), "types", "m");
  expect([code, stderr]).toEqual([2, expect.stringContaining("m:1:10")]);
});
