export { productError, sumError } from "./exact/accurate-sum.js";
export type { Evidence, ProgramOptions, ProgramResult, ProgramStop } from "./guard/result.js";
export { solveProgram } from "./guard/solve-program.js";
export { withImpliedBounds } from "./linear/implied-bounds.js";
export { recoverDuals } from "./linear/recover-duals.js";
export { type RelaxationOptions, type RelaxationResult, solveRelaxation } from "./linear/relaxation.js";
export { loadBackend } from "./load-backend.js";
export { isSturdy } from "./mixed/trust.js";
export { WarmRelaxations } from "./simplex/warm-relaxations.js";
