/**
 * Takes integers from the problem as linearized at a point, solves for the rest, and linearizes there (Viswanathan and
 * Grossmann, Computers and Chemical Engineering 14, 1990). Tangents are no relaxation, but near their point they are
 * far truer than envelopes over a wide box.
 */
import { type Form, formOf, totalOfParts } from "../problem/form.js";
import { copyBox, isOpenBinary } from "../problem/problem.js";
import type { Steps } from "../run/method.js";
import { linearizedProgram } from "./linearized-program.js";
import { roundByPropagation } from "./rounding.js";
import type { Search } from "./search.js";
import type { Tools } from "./tools.js";

/** A MILP may take this part of the time limit. After one that ends early with nothing of use, the next gets twice its limits. */
const MILP = { gap: 0.05, nodeLimit: 100, perTimeLimit: 15, factorWithoutPoint: 2 };
/** So many of the latest values of the binaries are barred. */
const REMEMBERED = 20;
/** Once there is a point, the whole objective is worth between these numbers of variables moved by their own size. */
const OBJECTIVE_WORTH = { least: 30, most: 3000 };
/** Without a point, nothing counts but that the rows hold. */
const PRICE_OF_MISS = { withPoint: 100, without: 1000 };
/** It finds a first point in a few rounds or hardly at all, and then waits for another method to. */
const ROUNDS_WITHOUT_POINT = 6;
/** How often a step goes back to the best point. */
const RETURN_CHANCE = 0.3;

/** At most 0 where some binary differs from its value in `point`. */
function otherThan({ problem, integers }: Search, point: Float64Array): Form {
  const binaries = integers.filter((column) => isOpenBinary(problem, column));
  const signs = binaries.map((column) => (point[column] > 0.5 ? 1 : -1));
  return formOf(binaries, signs, binaries.length > 0 ? 1 - signs.filter((sign) => sign > 0).length : 0);
}

export async function* linearizing(search: Search, { outer }: Tools): Steps {
  const { problem, integers, run, random } = search;
  if (integers.length === 0 || outer?.bounder.relaxation.convex) return;
  let point = search.best ?? search.relaxed?.values;
  let barred: Form[] = [];
  let anchor: Float64Array | undefined;
  let patience = 1;
  for (let round = 0; point; round++) {
    while (round >= ROUNDS_WITHOUT_POINT && !search.best) yield "waiting";
    const { best } = search;
    if (best && best !== anchor) barred.push(otherThan(search, best));
    if (best && (best !== anchor || random() < RETURN_CHANCE)) point = best;
    if (best && !anchor) patience = 1;
    anchor = best;
    const { least, most } = OBJECTIVE_WORTH;
    const worth = best ? least * (most / least) ** random() : 1;
    const objectiveWeight = worth / (totalOfParts(problem.objective, point) || 1);
    const program = linearizedProgram(problem, {
      point,
      objectiveWeight,
      priceOfMiss: best ? PRICE_OF_MISS.withPoint : PRICE_OF_MISS.without,
      cuts: barred,
    });
    const timeLimit = (patience * (best ? 1 : MILP.factorWithoutPoint) * run.timeLimit) / MILP.perTimeLimit;
    const limits = { gap: MILP.gap / worth, nodeLimit: patience * MILP.nodeLimit, timeLimit };
    const result = await search.solveMilp(program, limits, true);
    if (result.status === "infeasible" || result.status === "unbounded") return;
    if ("values" in result) {
      const guess: Float64Array = result.values.slice(0, problem.size);
      barred = [...barred.slice(-REMEMBERED), otherThan(search, guess)];
      const pinned = search.pinIntegers(guess) ?? roundByPropagation(search, copyBox(problem.box), guess);
      const descent = pinned && search.descend(pinned, guess, { near: true });
      point = descent?.values ?? point;
      if (!descent && result.status === "feasible") patience *= 2;
    } else patience *= 2;
    yield;
  }
}
