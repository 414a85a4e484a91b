/** The solvers that read `.nl` and write `.sol`. */
import { ModelError } from "@sppa/core";
import type { Claim } from "@sppa/driver";
import { readSol } from "@sppa/formats/sol";
import { type Dialect, fromConda, limited, numberAfter, type ReadFile } from "./dialect.js";

const ARGS = ["model.nl", "-AMPL"];
/** By the hundreds of the result code. */
const VERDICTS: readonly Claim["verdict"][] = ["optimal", "local", "infeasible", "unbounded", "limit"];

const HEDGED = /\b(local|may|might)/i;

function claimIn(
  read: ReadFile,
  weaken: (verdict: Claim["verdict"], message: string) => Claim["verdict"],
): Claim | undefined {
  const sol = readSol(read("model.sol")?.toString() ?? "");
  return sol && { ...sol, verdict: weaken(VERDICTS[Math.floor(sol.code / 100)] ?? "open", sol.message) };
}

/** What a solver that may be a local one knows of a nonlinear model. */
function asLocal(verdict: Claim["verdict"]): Claim["verdict"] {
  if (verdict === "infeasible" || verdict === "unbounded") return "open";
  return verdict === "optimal" ? "local" : verdict;
}

/** The protocol has no name for a time limit, so such a solver is interrupted at it. */
export const ANY_AMPL_SOLVER: Dialect = {
  format: "nl",
  remedy: "give the path of the program, or put it on PATH",
  call: () => ({ args: ARGS }),
  claim: (read, _, { isLinear, hasIntegers }) =>
    claimIn(read, (verdict, message) => {
      const isSure = isLinear && !(hasIntegers && verdict === "unbounded") && !HEDGED.test(message);
      return isSure ? verdict : asLocal(verdict);
    }),
};

export const IPOPT: Dialect = {
  format: "nl",
  remedy: fromConda("ipopt"),
  call(terms) {
    if (terms.hasIntegers)
      throw new ModelError(
        "ipopt would ignore that this model has integer variables or logic; choose another solver, or say --relax",
      );
    // By default it moves each bound outward, and takes rows as met at 1e-4.
    const strict = ["bound_relax_factor=0", "constr_viol_tol=1e-7"];
    return { args: [...ARGS, ...strict, ...limited(terms, (seconds) => [`max_wall_time=${seconds}`])] };
  },
  claim: (read) => claimIn(read, asLocal),
};

export const SCIP: Dialect = {
  format: "nl",
  remedy: fromConda("scip"),
  // It ignores arguments, and reads this file from the working directory.
  call(terms) {
    const settings = [
      `limits/gap = ${terms.gap}`,
      `limits/absgap = ${terms.absoluteGap}`,
      `randomization/randomseedshift = ${(terms.seed - 1) & 0x7fffffff}`,
      ...limited(terms, (seconds) => [`limits/time = ${seconds}`]),
    ];
    return { args: ARGS, files: { "scip.set": `${settings.join("\n")}\n` } };
  },
  claim(read, log) {
    const claim = claimIn(read, (verdict) => verdict);
    if (claim === undefined) return undefined;
    const status = [...log.matchAll(/^SCIP Status.*\[(.*)\]/gm)].at(-1)?.[1] ?? claim.message;
    const verdict = status.includes("gap limit")
      ? "optimal"
      : status === "infeasible or unbounded"
        ? "open"
        : claim.verdict;
    return { ...claim, verdict, message: status, bound: numberAfter("Dual Bound", log) };
  },
};
