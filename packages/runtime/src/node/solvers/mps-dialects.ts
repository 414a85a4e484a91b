/** The solvers that read MPS, and answer in files of their own. */
import type { Claim } from "@sppa/driver";
import { type Dialect, fromConda, limited, numberAfter } from "./dialect.js";

const HIGHS_VERDICTS: Readonly<Record<string, Claim["verdict"]>> = {
  Optimal: "optimal",
  Infeasible: "infeasible",
  Unbounded: "unbounded",
  "Time limit reached": "limit",
};

export const HIGHS: Dialect = {
  format: "mps",
  remedy: fromConda("highs"),
  call(terms) {
    const options = [
      `mip_rel_gap = ${terms.gap}`,
      `mip_abs_gap = ${terms.absoluteGap}`,
      `random_seed = ${(terms.seed - 1) & 0x7fffffff}`,
    ];
    const limit = limited(terms, (seconds) => ["--time_limit", seconds]);
    const args = [...limit, "--options_file", "options.txt", "--solution_file", "model.sol", "model.mps"];
    return { args, files: { "options.txt": `${options.join("\n")}\n` } };
  },
  claim(read, log) {
    const text = read("model.sol")?.toString() ?? "";
    const message = /^Model status\r?\n(.*\S)/.exec(text)?.[1];
    if (message === undefined) return undefined;
    const columns = /^# Primal solution values\s+Feasible[^#]*# Columns \d+\s+([^#]*)# Rows/m.exec(text)?.[1];
    const values = columns
      ?.trim()
      .split("\n")
      .map((line) => Number(line.trim().split(" ").at(-1)));
    return { verdict: HIGHS_VERDICTS[message] ?? "open", message, values, bound: numberAfter("Dual bound", log) };
  },
};

/** CBC prints its bound to three decimals. */
const BOUND_ROUNDING = 5e-4;

/** The counts of rows and columns, the objective, two numbers for each row, and then the columns' values. */
function savedValues(bytes: Buffer | undefined): Float64Array | undefined {
  const [integer, real] = [Int32Array.BYTES_PER_ELEMENT, Float64Array.BYTES_PER_ELEMENT];
  if (bytes === undefined || bytes.length < 2 * integer) return undefined;
  const [rows, columns] = [bytes.readInt32LE(0), bytes.readInt32LE(integer)];
  const first = 2 * integer + real * (1 + 2 * rows);
  if (bytes.length < first + real * columns) return undefined;
  return Float64Array.from({ length: columns }, (_, column) => bytes.readDoubleLE(first + real * column));
}

export const CBC: Dialect = {
  format: "mps",
  remedy: `${fromConda("coin-or-cbc")}, or \`apt install coinor-cbc\``,
  // Its text has only eight digits, and its clock by default counts the processor's time.
  call(terms) {
    const limit = limited(terms, (seconds) => ["timeMode", "elapsed", "sec", seconds]);
    return { args: ["model.mps", ...limit, "solve", "solu", "model.sol", "saveSolution", "model.bin"] };
  },
  claim(read, log, { hasIntegers }) {
    const message = /^(.*?) - objective value/.exec(read("model.sol")?.toString() ?? "")?.[1];
    if (message === undefined) return undefined;
    if (/^(Integer i|I)nfeasible/.test(message)) return { verdict: "infeasible", message };
    if (message.startsWith("Unbounded")) return { verdict: hasIntegers ? "open" : "unbounded", message };
    const values = message.includes("no integer solution") ? undefined : savedValues(read("model.bin"));
    if (message === "Optimal") return { verdict: "optimal", message, values };
    const bound = numberAfter("Lower bound", log);
    return {
      verdict: /time|iterations/.test(message) ? "limit" : "open",
      message,
      values,
      bound: bound === undefined ? undefined : bound - BOUND_ROUNDING,
    };
  },
};
