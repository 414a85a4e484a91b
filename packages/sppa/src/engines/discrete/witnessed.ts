/** The witness check of a discrete problem: its lowering, every learnt clause and every bound at the root must keep the point. */
import { type Prepared, searchable } from "../../learn/searchable.js";
import { Solver } from "../../learn/solver.js";
import { holdsAt, valueOfSum, valueOfView } from "../../problem/discrete.js";
import { type Witness, WitnessLost } from "../../verify/witness.js";
import type { Board } from "./board.js";
import { heldTo, valuesOfColumns } from "./completion.js";

export interface Watcher {
  readonly objective: number;
  watch(prepared: Prepared, solver: Solver): void;
  requireKept(solver: Solver): void;
}

/** The witness, with values for the variables that lowering has added. */
function completed({ problem, map, random }: Board, { point }: Witness): Float64Array {
  const solver = new Solver(
    searchable(
      heldTo(
        problem,
        valuesOfColumns(map, (column) => point[column]),
      ),
    ),
    random,
  );
  if (solver.search(Infinity) !== "point")
    throw new WitnessLost("lowering to whole numbers", "no point of the problem is the witness");
  return solver.values.slice(0, problem.low.length / 2);
}

export function watchWitness(board: Board, witness: Witness): Watcher {
  const given = completed(board, witness);
  let values = given;
  return {
    objective: Math.max(valueOfSum(given, board.problem.costs), valueOfView(given, board.problem.objective)),
    watch(prepared, solver) {
      values = prepared.extend(given);
      solver.onClause = ({ views, bounds, size }) => {
        if (!views.subarray(0, size).some((view, k) => holdsAt(values, { view, bound: bounds[k] })))
          throw new WitnessLost("a learnt clause", `none of its ${size} literals holds there`);
      };
    },
    requireKept(solver) {
      const view = solver.trail.low.findIndex((_, each) => solver.rootLow(each) > valueOfView(values, each));
      if (view >= 0) throw new WitnessLost("propagation at the root", `view ${view} has passed it`);
    },
  };
}
