import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type LinearProgram, objectiveAt } from "@sppa/core";
import { expect } from "vitest";
import type { ProgramResult } from "../index.js";

export type Truth = number | "infeasible" | "unbounded";

function denseRows(program: LinearProgram): number[][] {
  return Array.from(program.rowLower, (_, i) => {
    const row = Array.from(program.cost, () => 0);
    for (let k = program.rowStart[i]; k < program.rowStart[i + 1]; k++)
      row[program.entryColumn[k]] = program.entryValue[k];
    return row;
  });
}

export function isFeasible(program: LinearProgram, x: ArrayLike<number>, tolerance: number, slack = 0): boolean {
  const inBounds = Array.from(x).every(
    (v, j) =>
      v >= Math.min(program.columnLower[j], program.columnUpper[j]) - slack && v <= program.columnUpper[j] + slack,
  );
  return (
    inBounds &&
    denseRows(program).every((row, i) => {
      const terms = row.map((a, j) => a * x[j]);
      const activity = terms.reduce((sum, term) => sum + term, 0);
      const margin = tolerance * Math.max(1, ...terms.map(Math.abs));
      return activity >= program.rowLower[i] - margin && activity <= program.rowUpper[i] + margin;
    })
  );
}

/** Gauss-Jordan elimination on rows that end with their right-hand side. */
function intersection(planes: number[][]): number[] | undefined {
  const rows = planes.map((plane) => [...plane]);
  for (let j = 0; j < rows.length; j++) {
    const pivot = rows.findIndex((row, i) => i >= j && Math.abs(row[j]) > 1e-9);
    if (pivot < 0) return undefined;
    [rows[j], rows[pivot]] = [rows[pivot], rows[j]];
    for (let i = 0; i < rows.length; i++) {
      const factor = rows[i][j] / rows[j][j];
      if (i !== j) rows[i] = rows[i].map((value, k) => value - factor * rows[j][k]);
    }
  }
  return rows.map((row, j) => row[rows.length] / row[j]);
}

/** The optimum of a tiny program whose columns are all bounded, from each vertex at each choice of the integers. */
export function enumerate(program: LinearProgram): Truth {
  const { cost, columnLower, columnUpper, integer } = program;
  const sign = program.sense === "minimize" ? 1 : -1;
  const unit = (j: number, value: number) => [...Array.from(cost, (_, k) => Number(k === j)), value];
  const planes = [
    ...denseRows(program).flatMap((row, i) => [program.rowLower[i], program.rowUpper[i]].map((side) => [...row, side])),
    ...[...cost.keys()].flatMap((j) => (integer[j] ? [] : [unit(j, columnLower[j]), unit(j, columnUpper[j])])),
  ].filter((plane) => plane.every(Number.isFinite));
  let best = Infinity;
  const choose = (chosen: number[][], from: number): void => {
    if (chosen.length < cost.length) {
      for (let k = from; k < planes.length; k++) choose([...chosen, planes[k]], k + 1);
      return;
    }
    const x = intersection(chosen);
    if (x && isFeasible(program, x, 1e-9, 1e-9)) best = Math.min(best, sign * objectiveAt(program, x));
  };
  const fix = (chosen: number[][], j: number): void => {
    if (j === cost.length) choose(chosen, 0);
    else if (!integer[j]) fix(chosen, j + 1);
    else for (let value = columnLower[j]; value <= columnUpper[j]; value++) fix([...chosen, unit(j, value)], j + 1);
  };
  fix([], 0);
  return best === Infinity ? "infeasible" : sign * best;
}

export const hasGlpsol = spawnSync("glpsol", ["--version"]).status === 0;

/** What native GLPK, without its presolvers, says of a program whose integers are bounded. */
export function glpsol(program: LinearProgram): Truth {
  const sum = (row: ArrayLike<number>) => Array.from(row, (a, j) => `(${a}) * x${j}`).join(" + ");
  const side = (relation: string, bound: number) => (Number.isFinite(bound) ? [`${relation} ${bound}`] : []);
  const sides = (lower: number, upper: number) => [...side(">=", lower), ...side("<=", upper)];
  const run = (cost: ArrayLike<number>): string => {
    const folder = mkdtempSync(join(tmpdir(), "sppa-glpsol-"));
    const lines = [
      ...Array.from(
        cost,
        (_, j) =>
          `var x${j} ${program.integer[j] ? "integer" : ""} ${sides(program.columnLower[j], program.columnUpper[j]).join(" ")};`,
      ),
      `${program.sense} f: ${sum(cost)};`,
      ...denseRows(program).flatMap((row, i) =>
        sides(program.rowLower[i], program.rowUpper[i]).map((bound, k) => `s.t. r${i}_${k}: ${sum(row)} ${bound};`),
      ),
    ];
    writeFileSync(join(folder, "m"), `${lines.join("\n")}\nend;\n`);
    spawnSync("glpsol", ["-m", "m", "--nopresol", "--nointopt", "-w", "s"], { cwd: folder });
    const solution = readFileSync(join(folder, "s"), "utf8");
    rmSync(folder, { recursive: true });
    return solution;
  };
  const isOptimal = (solution: string) => /Status: +(INTEGER )?OPTIMAL/.test(solution);
  const solution = run(program.cost);
  if (isOptimal(solution)) return Number(/^s .* (\S+)$/m.exec(solution)?.[1]) + program.offset;
  return isOptimal(run(program.cost.map(() => 0))) ? "unbounded" : "infeasible";
}

/** The result has the true status and value, and its point or ray holds up. */
export function expectTruth(program: LinearProgram, result: ProgramResult, truth: Truth, label = ""): void {
  expect(result.status, label).toBe(typeof truth === "number" ? "optimal" : truth);
  const sign = program.sense === "minimize" ? 1 : -1;
  if (result.status === "unbounded") {
    const far = result.point.map((value, j) => value + 1e6 * result.ray[j]);
    expect(isFeasible(program, result.point, 1e-8) && isFeasible(program, far, 1e-8), label).toBe(true);
    expect(sign * objectiveAt(program, far), label).toBeLessThan(sign * objectiveAt(program, result.point));
  }
  if (result.status !== "optimal" || typeof truth !== "number") return;
  const margin = 1e-6 * Math.max(1, Math.abs(truth));
  expect(Math.abs(result.objective - truth), label).toBeLessThanOrEqual(margin);
  expect(Math.abs(objectiveAt(program, result.values) - truth), label).toBeLessThanOrEqual(margin);
  expect(sign * result.bound, label).toBeLessThanOrEqual(sign * result.objective);
  expect(Math.abs(result.bound - truth), label).toBeLessThanOrEqual(margin);
  expect(isFeasible(program, result.values, 1e-8), label).toBe(true);
  expect(
    result.values.every((value, j) => !program.integer[j] || Number.isInteger(value)),
    label,
  ).toBe(true);
}
