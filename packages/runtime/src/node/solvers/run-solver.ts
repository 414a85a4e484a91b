import { ModelError } from "@sppa/core";
import type { Claim, Commission } from "@sppa/driver";
import { ANY_AMPL_SOLVER, IPOPT, SCIP } from "./ampl-dialects.js";
import type { Dialect } from "./dialect.js";
import type { KnownSolver } from "./known-solvers.js";
import { CBC, HIGHS } from "./mps-dialects.js";
import { MissingProgram, Workplace } from "./run-program.js";

const DIALECTS: Readonly<Record<KnownSolver, Dialect>> = { scip: SCIP, ipopt: IPOPT, highs: HIGHS, cbc: CBC };
/** A solver reads the model before its clock starts, and answers after it stops. It gets less time by this share, or these seconds. */
const MARGIN = { share: 0.05, seconds: 2 };
/** Solvers refuse a limit of 0, or take it for none. */
const LEAST_SECONDS = 0.01;
/** The relative gaps of two solvers differ in what they divide by. */
const GAP_SHARE = 0.9;
const QUOTED_LINES = 3;

export async function runSolver(
  program: string,
  known: KnownSolver | undefined,
  commission: Commission,
): Promise<Claim> {
  const dialect = known ? DIALECTS[known] : ANY_AMPL_SOLVER;
  const { secondsLeft, shouldStop } = commission;
  const place = new Workplace();
  try {
    place.write(`model.${dialect.format}`, commission.bytes);
    const left = secondsLeft();
    const seconds = Math.max(LEAST_SECONDS, left - Math.min(MARGIN.seconds, MARGIN.share * left));
    const terms = {
      ...commission,
      seconds,
      gap: GAP_SHARE * commission.gap,
      absoluteGap: GAP_SHARE * commission.absoluteGap,
    };
    const { args, files = {} } = dialect.call(terms);
    for (const [name, text] of Object.entries(files)) place.write(name, [text]);
    const { log, wasCut, ending } = await place.run(program, args, () => shouldStop() || secondsLeft() <= 0);
    const claim = dialect.claim((name) => place.read(name), log, terms);
    if (claim) return claim;
    if (wasCut) return { verdict: "limit", message: "" };
    const words = log
      .trim()
      .split(/\s*\n\s*/)
      .slice(-QUOTED_LINES)
      .join(" / ");
    throw new ModelError(`${program} ${ending} and left no whole answer${words && `; its last words were: ${words}`}`);
  } catch (error) {
    throw error instanceof MissingProgram
      ? new ModelError(`the solver ${program} is not installed; ${dialect.remedy}`)
      : error;
  } finally {
    place.close();
  }
}
