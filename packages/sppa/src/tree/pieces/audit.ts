/** Follows the witness down a tree of pieces. On each graph it counts as lying in one simplex, the one that gives its value. */
import { WHOLE_BOUND_SLACK } from "../../problem/tolerances.js";
import type { GraphRelaxation } from "../../relax/graphs/graph-relaxation.js";
import type { Restriction } from "../../relax/graphs/restrictions.js";
import { type Witness, WitnessLost } from "../../verify/witness.js";
import type { TreeAuditor } from "./piece-tree.js";

export function auditorFor(witness: Witness, relaxation: GraphRelaxation): TreeAuditor {
  const { model, box, regions } = relaxation;
  const { values } = witness;
  const homes = model.graphs.map(({ mesh, columns }, index) => {
    const home = mesh.simplicesAt(values, columns).find((simplex) => model.allows(index, simplex));
    if (home === undefined)
      throw new WitnessLost("confining a function to the bounds", "no piece is left at its arguments");
    return home;
  });
  const isWithin = (column: number, lower: number, upper: number): boolean =>
    values[column] >= lower - WHOLE_BOUND_SLACK && values[column] <= upper + WHOLE_BOUND_SLACK;
  const keeps = ({ kind, index, after }: Restriction): boolean =>
    kind === "graph" ? after.simplices.includes(homes[index]) : isWithin(index, after.lower, after.upper);
  let isHere = false;
  return {
    entered() {
      isHere =
        regions.every(({ simplices }, graph) => simplices.includes(homes[graph])) &&
        model.integers.every((column) => isWithin(column, box.lower[column], box.upper[column]));
    },
    ruledOut(step, restrictions) {
      const lost = isHere && restrictions.find((restriction) => !keeps(restriction));
      if (lost) throw new WitnessLost(step, `it confines the ${lost.kind} ${lost.index} to where the witness is not`);
    },
    bounded(bound) {
      if (isHere) witness.requireBelow("the relaxation of a node of pieces", bound);
    },
    parted(parts, bounds) {
      if (!isHere) return;
      const side = parts.findIndex(keeps);
      if (side < 0) throw new WitnessLost("branching on pieces", "neither part holds it");
      witness.requireBelow("the trial of a branch", bounds[side]);
    },
  };
}
