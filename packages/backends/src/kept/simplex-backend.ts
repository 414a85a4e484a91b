import type { Backend, BackendResult } from "@sppa/core";
import { sizeOf } from "../adapters/adapter.js";
import { KeptSimplex } from "./kept-simplex.js";

/** Steps of arithmetic, beside so many for each number of the program, after which a real backend would have been quicker. */
const MOST_WORK = { spare: 1e7, perEntry: 3000 };

/** The own simplex method, for a first try at a linear program. Warming up WebAssembly takes longer than a small one does. */
export const simplexBackend: Backend = {
  name: "sppa's simplex method",
  capabilities: { duals: true },
  async solve(program): Promise<BackendResult> {
    const simplex = new KeptSimplex(program);
    const status = simplex.solve(Infinity, MOST_WORK.spare + MOST_WORK.perEntry * sizeOf(program));
    if (status !== "optimal") return { status: "unknown" };
    return {
      status,
      values: program.cost.map((_, column) => simplex.valueOf(column)),
      rowDuals: simplex.multipliers(),
    };
  },
};
