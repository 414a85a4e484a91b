// What the other packages use, and no more. The public API is chosen from it in src/index.ts at the root.

export { FunctionType } from "./approximation/function-type.js";
export {
  type ApproximationReport,
  type ApproximatorOptions,
  LinearApproximator,
} from "./approximation/linear-approximator.js";
export { batched } from "./batched.js";
export { configIn, markedAsConfig, yieldingConfig } from "./config-options.js";
export { type Curve, isTotal } from "./curves/curve.js";
export { powerCurve } from "./curves/power.js";
export { type Diagnostic, formatDiagnostic, ModelError, type SourceLocation, unreachable } from "./errors.js";
export { callBlackBox, errorThrownBy, outputOf } from "./expression/black-box.js";
export {
  AbsExpression,
  Atan2Expression,
  applyFunction,
  type BlackBox,
  CountIfExpression,
  ExternalFunctionExpression,
  GetItemExpression,
  IfThenElseExpression,
  type ItemTable,
  MaxExpression,
  MinExpression,
  PiecewiseLinearExpression,
  type Simulator,
  UnaryFunctionExpression,
} from "./expression/calls.js";
export type { Substitution } from "./expression/clone.js";
export { hasBlackBox, hasFreeVariable, variablesIn } from "./expression/contents.js";
export { applyNode, evaluateWith, type Point, skipUntaken } from "./expression/evaluate.js";
export { type ExpressionVisitor, type Folder, foldTree, someNode } from "./expression/fold.js";
export {
  abs,
  atan2,
  ceil,
  constant,
  type Extremum,
  floor,
  getItem,
  ifThenElse,
  max,
  min,
  nonlinear,
  type OverOperands,
  prod,
  simulation,
  sum,
  UNARY_FUNCTIONS,
  type UnaryFunction,
} from "./expression/functions.js";
export {
  alwaysHasValue,
  CURVES,
  curveNamed,
  INTRINSICS,
  UNARY_FUNCTION_NAMES,
  type UnaryFunctionName,
} from "./expression/intrinsics.js";
export { splitLinear } from "./expression/linear-form.js";
export {
  allDifferent,
  and,
  atleast,
  atmost,
  type Cardinality,
  type Connective,
  count,
  equivalent,
  exactly,
  implies,
  not,
  or,
  xor,
} from "./expression/logic-functions.js";
export {
  AllDifferentExpression,
  AndExpression,
  AtLeastExpression,
  AtMostExpression,
  BinaryBooleanExpression,
  BooleanConstant,
  BooleanExpression,
  CardinalityExpression,
  EqualityExpression,
  EquivalenceExpression,
  ExactlyExpression,
  ImplicationExpression,
  InequalityExpression,
  NotEqualExpression,
  NotExpression,
  OrExpression,
  RangedExpression,
  XorExpression,
} from "./expression/logical.js";
export { ExpressionBase } from "./expression/node.js";
export {
  BinaryExpression,
  DivisionExpression,
  describeValue,
  LinearExpression,
  MonomialTermExpression,
  NegationExpression,
  NumericConstant,
  NumericExpression,
  PowExpression,
  ProductExpression,
  SumExpression,
  toExpression,
} from "./expression/numeric.js";
export { INFIX, type Printed, type PrintOptions } from "./expression/print.js";
export type {
  AnyExpression,
  Condition,
  ConditionLike,
  Expression,
  ExpressionLike,
  Relation,
} from "./expression/types.js";
export type { Host, Table, TableCell } from "./host.js";
export type {
  Backend,
  BackendCapabilities,
  BackendOptions,
  BackendResult,
  BackendSolution,
  BackendVerdict,
  Basis,
} from "./linear/backend.js";
export { areSameNumbers, haveSameBox, haveSameMatrix, haveSameRays } from "./linear/comparisons.js";
export { CUT_OFF_ERRORS, writingError, writtenSum } from "./linear/decimals.js";
export { greatestCommonDivisor } from "./linear/divisor.js";
export { withCapacity } from "./linear/growable.js";
export { activityAt, type LinearProgram, objectiveAt, type Sense } from "./linear/linear-program.js";
export { ProgramBuilder, type ProgramSink } from "./linear/program-builder.js";
export { SpreadGauge } from "./linear/spread-gauge.js";
export { applyAim } from "./model/aim.js";
export type { TakenRows } from "./model/assembly.js";
export { type Assembly, assemble, takeRows } from "./model/assembly.js";
export { type Block, nameInBlock } from "./model/blocks.js";
export type { RowBounds } from "./model/builder.js";
export { ModelBuilder } from "./model/builder.js";
export {
  checkedObjective,
  isFeasibleWithin,
  judgeAt,
  slackOfIntegerBound,
  type Violation,
  violationsAt,
} from "./model/check-point.js";
export { type BoundedExpression, boundedForm, Constraint } from "./model/constraint.js";
export { parseEntryName, positionsNamed, splitNames } from "./model/entry-name.js";
export { FlatCopy } from "./model/flat-copy.js";
export {
  type Components,
  type IndexSet,
  type IndexSpace,
  SCALAR,
  type Subscripts,
  subspace,
} from "./model/index-space.js";
export { Indexed } from "./model/indexed.js";
export { type ConstraintOptions, type DataObject, Model, type ModelData, type Rule } from "./model/model.js";
export { NameList } from "./model/name-list.js";
export { NamedExpression, Parameter } from "./model/named.js";
export { familyOfName, formatLiteral, formatMember, formatName, type Member, splitName } from "./model/names.js";
export {
  areRanked,
  checkedObjectiveOptions,
  OBJECTIVE_SUFFIXES,
  type Objective,
  type ObjectiveOptions,
  solvedObjectivesOf,
  suffixPhrasesOf,
} from "./model/objective.js";
export { type PackedNames, packNames, type UnpackedBlocks, unpackBlocks, unpackNames } from "./model/packed-names.js";
export { partOf } from "./model/part.js";
export { type Sides, sidesOf } from "./model/sides.js";
export { type CallReplacer, snapshotOf } from "./model/snapshot.js";
export type { TextParameters } from "./model/store.js";
export { addColumns, addFlatRow, linearize, type Obstacle } from "./model/to-program.js";
export { FEASIBILITY_TOLERANCE, Judge } from "./model/tolerance.js";
export { Variable, type VariableOptions } from "./model/variable.js";
export {
  type AfterSolve,
  type ColumnsView,
  ModelView,
  type ReportFiles,
  type RowsView,
  type SolvedState,
} from "./model/view.js";
export { namesOf } from "./names-of.js";
export {
  BACKEND_NAMES,
  type BackendName,
  checkedSettings,
  findOption,
  OPTION_NAMES,
  OPTIONS,
  type OptionName,
  type OptionSpec,
  optionSetBy,
  type ResolvedSettings,
  resolveSettings,
  type Settings,
  setOption,
  spellOption,
} from "./options.js";
export { formulateSurface } from "./piecewise/formulate.js";
export { surfaceFromSamples } from "./piecewise/from-samples.js";
export { gridIndices, triangulateGrid } from "./piecewise/grid.js";
export { addGridAxis, addGridSurface, type GridAxis, type GridVertex } from "./piecewise/grid-formulation.js";
export { Locator } from "./piecewise/locator.js";
export {
  AXES,
  type Coordinates,
  FORMULATIONS,
  type Formulation,
  type PiecewiseLinearOptions,
  REPEATS,
  Triangulation,
} from "./piecewise/options.js";
export { PiecewiseLinearFunction } from "./piecewise/piecewise-linear-function.js";
export { type Shape, shapeOf } from "./piecewise/shape.js";
export { dot, extentOf, weightGradients } from "./piecewise/simplex.js";
export type { Surface } from "./piecewise/surface.js";
export { piecewiseWarnings } from "./piecewise/warnings.js";
export { type Random, randomInteger, seededRandom, shuffled, standardNormal } from "./random.js";
export { ChangeoverExpression, noOverlap } from "./scheduling/changeovers.js";
export type { IntervalOptions, TimeRange } from "./scheduling/declare.js";
export { INTERVAL_PARTS, IntervalVar, TimePoint, whilePresent } from "./scheduling/interval.js";
export {
  AlternativeExpression,
  alternative,
  CumulativeExpression,
  cumulative,
  type Led,
  NoOverlapExpression,
  SchedulingExpression,
  SpanExpression,
  SynchronizeExpression,
  span,
  synchronize,
} from "./scheduling/nodes.js";
export { asPrecedence } from "./scheduling/precedence.js";
export { didYouMean } from "./spelling.js";
