export { classify, type ModelClass } from "./classify.js";
export { EXPORT_FORMATS, type Export, type ExportFormat, exportModel, prepareExport } from "./export/export.js";
export { type BreakpointFunction, Expr, NlinExpr, Var, type VarOptions, type VarType } from "./front/expr.js";
export type { ExitFlag, SolverResult } from "./front/solver-result.js";
export { type CompileOptions, SPPA, type TerminationCriteria } from "./front/sppa.js";
export type { NoSolution, Progress, Result, Solution } from "./result.js";
export { type SolveOptions, solve } from "./solve.js";
