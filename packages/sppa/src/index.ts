export { classify, type ModelClass } from "./classify.js";
export type { NoSolution, Progress, Result, Solution } from "./result.js";
export { type SolveOptions, solve } from "./solve.js";
