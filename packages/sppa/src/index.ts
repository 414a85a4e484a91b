export { EXPORT_FORMATS, type Export, type ExportFormat } from "@sppa/formats";
export { entriesOfStart } from "./again/start.js";
export {
  type BreakpointFunction,
  Expr,
  type NlinArguments,
  NlinExpr,
  Var,
  type VarOptions,
  type VarType,
} from "./compat/expr.js";
export type { SolverResult } from "./compat/solver-result.js";
export { type CompileOptions, SPPA, type TerminationCriteria } from "./compat/sppa.js";
export type { ExitFlag } from "./contraction/reference-loop.js";
export { classify, type ModelClass, prospectOf, type SizeToSolve } from "./engines/classify.js";
export { type Trace, type TraceStep, traceContraction } from "./explain/trace.js";
export { exportModel, prepareExport } from "./export/export.js";
export { AnswerTables, type PackedLists } from "./run/answer-tables.js";
export type {
  ConflictMember,
  ConstraintState,
  CostRange,
  Explanation,
  Ranges,
  Repair,
  RepairChange,
  RightSideRange,
  RunawayVariable,
  ViolatedConstraint,
} from "./run/explanation.js";
export type { Claim, Commission, InstalledSolver } from "./run/installed-solver.js";
export type { Previous, Searched } from "./run/previous.js";
export type { NoSolution, Progress, Report, Result, Solution, Start, StopReason } from "./run/result.js";
export { assembleSolution, valueReader } from "./run/result.js";
export type { ResultRow } from "./run/result-rows.js";
export type { Journal } from "./run/simulation/journal.js";
export type { CallResult } from "./run/simulation/simulations.js";
export type { ConstraintList, NamedNumbers, Packed } from "./run/solution-tables.js";
export type { HelpOrder, Line, News, StartHelper } from "./run/threads.js";
export type { PlanViolation, Verification } from "./run/verification.js";
export { dualRayOf, type SolveOptions, solve, solveInSequence } from "./solve.js";
