// Solves each model in cases/ and compares the outcome with its first line, `# expect {...}`.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { type Model, ModelError, type Result, type SolveOptions, solve } from "sppa";
import { loadModel, runScriptFile } from "sppa/node";
import { describe, expect, test } from "vitest";
import { expectNear } from "./testing/near.js";
import { answerOf, ROOT, workbench } from "./testing/workbench.js";

interface Expectation {
  /** One status or several; by default `optimal`. */
  status?: string | string[];
  /** A list allows any of its numbers. */
  objective?: number | number[];
  /** A value that some point has, which no bound may deny; by default `objective`. */
  reached?: number;
  /** A value that a minimum must reach. */
  at_most?: number;
  /** A pattern that what the model prints must match. */
  output?: string;
  /** For the objective. */
  tolerance?: number;
  values?: Record<string, number>;
  /** A pattern that an error must match, and the line that this error must name. */
  error?: string;
  line?: number;
  /** A pattern that a warning must match. */
  warning?: string;
  /** The constraints of the reported conflict. */
  conflict?: string[];
  /** Data files beside the model, and flags. */
  args?: string[];
}

const CASES = join(ROOT, "test/cases");
const TIME_LIMIT = 30;
const bench = workbench();

function expectError(errors: readonly { message: string; line?: number }[], { error = "", line }: Expectation) {
  const message = expect.stringMatching(new RegExp(error, "i"));
  expect(errors).toContainEqual(expect.objectContaining(line === undefined ? { message } : { message, line }));
}

function expectTrueBound({ bound }: Result, expected: Expectation, text: string) {
  const sign = /^maximize/m.test(text) ? -1 : 1;
  const known = [expected.reached ?? expected.objective ?? expected.at_most ?? []].flat();
  if (bound === null || known.length === 0) return;
  const reached = Math.max(...known.map((value) => sign * value));
  expect(sign * bound, "the bound").toBeLessThanOrEqual(reached + 1e-5 * Math.max(1, Math.abs(reached)));
}

function expectResult(result: Result, expected: Expectation, text: string) {
  expect([expected.status ?? "optimal"].flat(), result.message).toContain(result.status);
  expect(result.warnings.filter(({ message }) => message.includes("withdrawn"))).toEqual([]);
  expectTrueBound(result, expected, text);
  if (expected.at_most !== undefined) expect(result.objective).toBeLessThanOrEqual(expected.at_most);
  if (expected.output) expect(result.output).toMatch(new RegExp(expected.output, "s"));
  if (expected.objective !== undefined) {
    const distance = (value: number) => Math.abs(value - (result.objective ?? 0));
    const [nearest] = [expected.objective].flat().sort((a, b) => distance(a) - distance(b));
    expectNear(result.objective, nearest, expected.tolerance ?? 2e-4);
  }
  for (const [name, value] of Object.entries(expected.values ?? {})) {
    expectNear("values" in result ? result.values[name] : undefined, value, 2e-3, name);
  }
  if (expected.warning) {
    expect(result.warnings.map(({ message }) => message).join("\n")).toMatch(new RegExp(expected.warning, "i"));
  }
  if (expected.conflict) {
    const variables = Array.from(text.matchAll(/^var (\w+)/gm), ([, name]) => name);
    const names = (result as { conflict?: { name: string }[] }).conflict?.map(({ name }) => name) ?? [];
    expect(new Set(names.filter((name) => !variables.includes(name.split("[")[0])))).toEqual(
      new Set(expected.conflict),
    );
  }
}

/** Where a case asks for no proof, the search ends once it has the expected objective, so no test waits for a limit. */
function solveCase(model: Model, expected: Expectation, backend?: SolveOptions["backend"]) {
  const { objective, status, values, tolerance = 2e-4 } = expected;
  const found = new AbortController();
  const onProgress: SolveOptions["onProgress"] = ({ objective: best }) => {
    if (!status?.includes("feasible") || typeof objective !== "number" || best === null) return;
    const allowed = (values ? 1e-7 : tolerance) * Math.max(1, Math.abs(objective));
    if (Math.abs(best - objective) <= allowed) found.abort();
  };
  return solve(model, { backend, timeLimit: TIME_LIMIT, signal: found.signal, onProgress });
}

function isLinear(model: Model) {
  const parts = model.constraints().flatMap(({ expr }) => expr.args);
  if (model.objective) parts.push(model.objective.expr);
  return parts.every((part) => "polynomialDegree" in part && (part.polynomialDegree() ?? 2) <= 1);
}

const names = readdirSync(CASES, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".sppa-model"));

describe("cases", () => {
  test.each(names.sort())("%s", async (name) => {
    const path = join(CASES, name);
    const text = readFileSync(path, "utf8");
    const expected: Expectation = JSON.parse(text.split("\n", 1)[0].replace(/^\s*# expect/, ""));
    // A linear model is solved on every backend anyway.
    const [, backendNamed] = expected.args?.[0] === "--backend" ? expected.args : [];
    const args = backendNamed ? [] : (expected.args ?? []);

    if (args.some((arg) => arg.startsWith("-"))) {
      const command = ["solve", path, "--time-limit", String(TIME_LIMIT), ...args, "--json"];
      const answer = answerOf(await bench.sppa(dirname(path), ...command));
      return expected.error ? expectError(answer.errors, expected) : expectResult(answer, expected, text);
    }

    if (dirname(name) === "scripts") {
      const result = await runScriptFile(path, [], { timeLimit: TIME_LIMIT });
      expect(result.errors).toBeUndefined();
      return expectResult(result, expected, text);
    }

    const loading = loadModel(
      path,
      args.map((arg) => join(dirname(path), arg)),
    );
    if (expected.error) {
      const thrown = await loading.then((model) => solveCase(model, expected)).catch((error) => error);
      expect(thrown).toBeInstanceOf(ModelError);
      return expectError(thrown.diagnostics, expected);
    }
    const model = await loading;
    for (const backend of isLinear(model) ? (["highs", "glpk", "jslp"] as const) : [backendNamed]) {
      expectResult(await solveCase(model, expected, backend), expected, text);
    }
  });
});
