import { UNARY_FUNCTIONS, type UnaryFunction } from "@sppa/core";

export type {
  AnyExpression,
  Backend,
  BackendCapabilities,
  BackendName,
  BackendOptions,
  BackendResult,
  BackendSolution,
  BackendVerdict,
  Basis,
  BlackBox,
  BoundedExpression,
  Cardinality,
  Components,
  Condition,
  ConditionLike,
  Connective,
  ConstraintOptions,
  DataObject,
  Diagnostic,
  Expression,
  ExpressionLike,
  ExpressionVisitor,
  Extremum,
  Host,
  IndexSet,
  ItemTable,
  Led,
  LinearProgram,
  Member,
  ModelData,
  Objective,
  ObjectiveOptions,
  OverOperands,
  Point,
  PrintOptions,
  Relation,
  Rule,
  Sense,
  Settings,
  Simulator,
  SourceLocation,
  Subscripts,
  Substitution,
  TimeRange,
  UnaryFunction,
  UnaryFunctionName,
  VariableOptions,
} from "@sppa/core";
export {
  AbsExpression,
  AllDifferentExpression,
  AlternativeExpression,
  AndExpression,
  type ApproximationReport,
  type ApproximatorOptions,
  Atan2Expression,
  AtLeastExpression,
  AtMostExpression,
  abs,
  allDifferent,
  alternative,
  and,
  atan2,
  atleast,
  atmost,
  BACKEND_NAMES,
  BinaryBooleanExpression,
  BinaryExpression,
  BooleanConstant,
  BooleanExpression,
  CardinalityExpression,
  Constraint,
  type Coordinates,
  CountIfExpression,
  CumulativeExpression,
  ceil,
  constant,
  count,
  cumulative,
  DivisionExpression,
  EqualityExpression,
  EquivalenceExpression,
  ExactlyExpression,
  ExpressionBase,
  ExternalFunctionExpression,
  equivalent,
  exactly,
  type Formulation,
  FunctionType,
  floor,
  GetItemExpression,
  getItem,
  IfThenElseExpression,
  ImplicationExpression,
  Indexed,
  InequalityExpression,
  type IntervalOptions,
  IntervalVar,
  ifThenElse,
  implies,
  LinearApproximator,
  LinearExpression,
  MaxExpression,
  MinExpression,
  Model,
  ModelError,
  MonomialTermExpression,
  max,
  min,
  NamedExpression,
  NegationExpression,
  NoOverlapExpression,
  NotEqualExpression,
  NotExpression,
  NumericConstant,
  NumericExpression,
  nonlinear,
  noOverlap,
  not,
  OrExpression,
  or,
  Parameter,
  PiecewiseLinearExpression,
  PiecewiseLinearFunction,
  type PiecewiseLinearOptions,
  PowExpression,
  ProductExpression,
  prod,
  RangedExpression,
  SchedulingExpression,
  SpanExpression,
  SumExpression,
  SynchronizeExpression,
  simulation,
  span,
  sum,
  synchronize,
  TimePoint,
  Triangulation,
  UNARY_FUNCTION_NAMES,
  UnaryFunctionExpression,
  Variable,
  XorExpression,
  xor,
} from "@sppa/core";
export {
  type BreakpointFunction,
  type CompileOptions,
  type ConflictMember,
  type ConstraintState,
  type CostRange,
  EXPORT_FORMATS,
  type ExitFlag,
  type Explanation,
  type ExportFormat,
  Expr,
  exportModel,
  type InstalledSolver,
  type Journal,
  type NlinArguments,
  NlinExpr,
  type NoSolution,
  type PlanViolation,
  type Progress,
  type Ranges,
  type Repair,
  type RepairChange,
  type Report,
  type Result,
  type ResultRow,
  type RightSideRange,
  type RunawayVariable,
  type Solution,
  type SolveOptions,
  type SolverResult,
  SPPA,
  type Start,
  type StopReason,
  type TerminationCriteria,
  Var,
  type VarOptions,
  type VarType,
  type Verification,
  type ViolatedConstraint,
} from "@sppa/driver";
export { condition, type FormulaPart, formula, type Interpolation, model, type ParseOptions, parse } from "@sppa/dsl";

/** The square root. It has no value below 0. */
export const sqrt: UnaryFunction = UNARY_FUNCTIONS.sqrt;
/** The number e to the power of the operand. */
export const exp: UnaryFunction = UNARY_FUNCTIONS.exp;
/** The natural logarithm. It has a value only above 0. */
export const log: UnaryFunction = UNARY_FUNCTIONS.log;
/** The logarithm to base 10. It has a value only above 0. */
export const log10: UnaryFunction = UNARY_FUNCTIONS.log10;
/** The sine of an angle in radians. */
export const sin: UnaryFunction = UNARY_FUNCTIONS.sin;
/** The cosine of an angle in radians. */
export const cos: UnaryFunction = UNARY_FUNCTIONS.cos;
/** The tangent of an angle in radians. */
export const tan: UnaryFunction = UNARY_FUNCTIONS.tan;
/** The inverse sine, in radians, of an operand from −1 to 1. */
export const asin: UnaryFunction = UNARY_FUNCTIONS.asin;
/** The inverse cosine, in radians, of an operand from −1 to 1. */
export const acos: UnaryFunction = UNARY_FUNCTIONS.acos;
/** The inverse tangent, in radians from −π/2 to π/2. */
export const atan: UnaryFunction = UNARY_FUNCTIONS.atan;
/** The hyperbolic sine. */
export const sinh: UnaryFunction = UNARY_FUNCTIONS.sinh;
/** The hyperbolic cosine. */
export const cosh: UnaryFunction = UNARY_FUNCTIONS.cosh;
/** The hyperbolic tangent. */
export const tanh: UnaryFunction = UNARY_FUNCTIONS.tanh;
/** The inverse hyperbolic sine. */
export const asinh: UnaryFunction = UNARY_FUNCTIONS.asinh;
/** The inverse hyperbolic cosine. It has no value below 1. */
export const acosh: UnaryFunction = UNARY_FUNCTIONS.acosh;
/** The inverse hyperbolic tangent. It has a value only strictly between −1 and 1. */
export const atanh: UnaryFunction = UNARY_FUNCTIONS.atanh;
/** The error function. The standard normal distribution function is (1 + erf(x/√2)) / 2. */
export const erf: UnaryFunction = UNARY_FUNCTIONS.erf;
export type { ImportFormat } from "@sppa/formats";
export { importModel } from "./import-model.js";
export { runScript, type ScriptOptions, solve, verify } from "./solve.js";
