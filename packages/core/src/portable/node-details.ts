/** For each kind of node: what it holds beside its children, and how it is made again from the two. */
import { ModelError } from "../errors.js";
import { GIVING_FIELDS } from "../expression/black-box.js";
import {
  Atan2Expression,
  applyFunction,
  CountIfExpression,
  ExternalFunctionExpression,
  GetItemExpression,
  IfThenElseExpression,
  MaxExpression,
  MinExpression,
  PiecewiseLinearExpression,
  type Simulator,
} from "../expression/calls.js";
import {
  AllDifferentExpression,
  AndExpression,
  AtLeastExpression,
  AtMostExpression,
  BooleanConstant,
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
} from "../expression/logical.js";
import {
  DivisionExpression,
  LinearExpression,
  MonomialTermExpression,
  NegationExpression,
  NumericConstant,
  PowExpression,
  ProductExpression,
  SumExpression,
} from "../expression/numeric.js";
import type { AnyExpression, Expression } from "../expression/types.js";
import { NamedExpression, Parameter } from "../model/named.js";
import type { Variable } from "../model/variable.js";
import type { VariableTable } from "../model/variable-table.js";
import { PiecewiseLinearFunction } from "../piecewise/piecewise-linear-function.js";
import { ChangeoverExpression } from "../scheduling/changeovers.js";
import type { TimePoint } from "../scheduling/interval.js";
import {
  AlternativeExpression,
  CumulativeExpression,
  NoOverlapExpression,
  SpanExpression,
  SynchronizeExpression,
} from "../scheduling/nodes.js";

export interface Packing {
  readonly columns: VariableTable;
  /** The data of each function, which all its calls share. */
  readonly surfaces: Map<PiecewiseLinearFunction, object>;
  readonly blackBoxes: Map<string, Simulator>;
}

export interface Unpacking {
  readonly columns: VariableTable;
  readonly functions: Readonly<Record<string, Simulator>>;
  readonly surfaces: Map<object, PiecewiseLinearFunction>;
}

export interface Codec<Node extends AnyExpression = AnyExpression> {
  detailOf(node: Node, packing: Packing): unknown;
  make(args: Expression[], detail: unknown, unpacking: Unpacking): AnyExpression;
}

type Kind = AnyExpression["kind"];
type NodeOf<Wanted extends Kind> = Extract<AnyExpression, { kind: Wanted }>;

function codec<Node extends AnyExpression, Detail>(
  detailOf: (node: Node, packing: Packing) => Detail,
): { madeBy(make: (args: Expression[], detail: Detail, unpacking: Unpacking) => AnyExpression): Codec<Node> } {
  return { madeBy: (make) => ({ detailOf, make: make as Codec["make"] }) };
}

/** For a class whose nodes hold only their children. */
function plain({ prototype }: { prototype: AnyExpression }): Codec {
  return { detailOf: () => undefined, make: (args) => prototype.withArgs(args) };
}

function surfaceOf({ fn }: PiecewiseLinearExpression, { surfaces }: Packing): object {
  const data = surfaces.get(fn) ?? { ...fn, knownLocator: undefined };
  surfaces.set(fn, data);
  return data;
}

function functionOf(data: object, { surfaces }: Unpacking): PiecewiseLinearFunction {
  const fn = surfaces.get(data) ?? Object.assign(Object.create(PiecewiseLinearFunction.prototype), data);
  surfaces.set(data, fn);
  return fn;
}

function blackBoxNamed(names: readonly string[], { functions }: Unpacking): Simulator {
  const found = names.find((name) => Object.hasOwn(functions, name));
  if (found !== undefined) return functions[found];
  const remedy = "give the pool a module in `plugins` whose `functions` has it under that name";
  throw new ModelError(`the black box ${names[0]} cannot be sent to a worker; ${remedy}`);
}

const SCHEDULES = {
  alternative: AlternativeExpression,
  span: SpanExpression,
  synchronize: SynchronizeExpression,
  no_overlap: NoOverlapExpression,
  cumulative: CumulativeExpression,
};

export const CODECS: { readonly [Each in Kind]: Codec<NodeOf<Each>> } = {
  constant: codec((node: NumericConstant) => node.value).madeBy((_, value) => new NumericConstant(value)),
  truth: codec((node: BooleanConstant) => node.value).madeBy((_, value) => new BooleanConstant(value)),
  variable: codec((node: Variable, { columns }) => columns.columnOf(node)).madeBy((_, column, { columns }) =>
    columns.variable(column),
  ),
  parameter: codec(({ name, value, subscripts }: Parameter) => ({ name, value, subscripts })).madeBy(
    (_, { name, value, subscripts }) => new Parameter(name, value, subscripts),
  ),
  named: codec(({ name, subscripts }: NamedExpression) => ({ name, subscripts })).madeBy(
    ([body], { name, subscripts }) => new NamedExpression(name, body, subscripts),
  ),
  linear: codec(({ table, columns, coefficients, constant }: LinearExpression, packing) => {
    if (table && columns.length > 0) packing.columns.columnOf(table.variable(columns[0]));
    return { columns: columns.slice(), coefficients: coefficients.slice(), constant };
  }).madeBy((_, { columns, coefficients, constant }, unpacking) =>
    LinearExpression.ofColumns(unpacking.columns, columns, coefficients, constant),
  ),
  monomial: {
    detailOf: () => undefined,
    make: ([coefficient, variable]) => new MonomialTermExpression(coefficient, variable as Variable),
  },
  function: codec((node: NodeOf<"function">) => node.name).madeBy(([operand], name) => applyFunction(name, operand)),
  external: codec(({ name, fn }: ExternalFunctionExpression, { blackBoxes }) => {
    const givesFields = GIVING_FIELDS.has(fn);
    const names = givesFields && fn.name ? [fn.name, name] : [name];
    if ((blackBoxes.get(names[0]) ?? fn) !== fn)
      throw new ModelError(`two black boxes have the name ${names[0]}, by which alone a worker finds them`);
    blackBoxes.set(names[0], fn);
    return { name, givesFields, names };
  }).madeBy((args, { name, givesFields, names }, unpacking) => {
    const fn = blackBoxNamed(names, unpacking);
    if (givesFields) GIVING_FIELDS.add(fn);
    return new ExternalFunctionExpression(name, fn, args);
  }),
  piecewise: codec(surfaceOf).madeBy(
    (args, data, unpacking) => new PiecewiseLinearExpression(functionOf(data, unpacking), args),
  ),
  item: codec(({ table, subscripts }: GetItemExpression) => ({ table, split: subscripts.length })).madeBy(
    (args, { table, split }) => new GetItemExpression(table, args.slice(0, split), args.slice(split)),
  ),
  inequality: codec(({ strict, isReversed }: InequalityExpression) => ({ strict, isReversed })).madeBy(
    ([left, right], { strict, isReversed }) =>
      isReversed ? InequalityExpression.reversed(right, left, strict) : new InequalityExpression(left, right, strict),
  ),
  ranged: codec((node: RangedExpression) => node.strict).madeBy(
    ([lower, body, upper], strict) => new RangedExpression(lower, body, upper, strict),
  ),
  schedule: codec((node: NodeOf<"schedule">) => ({
    name: node.name,
    count: node.intervals.length,
    changeovers: node instanceof ChangeoverExpression ? node.changeovers : undefined,
  })).madeBy((args, { name, count, changeovers }) => {
    // `withArgs` asks only how many intervals there were.
    const earlier = Array.from({ length: count }, () => (args[0] as TimePoint).interval);
    return (changeovers ? new ChangeoverExpression(earlier, changeovers) : new SCHEDULES[name](earlier)).withArgs(args);
  }),
  negation: plain(NegationExpression),
  sum: plain(SumExpression),
  product: plain(ProductExpression),
  division: plain(DivisionExpression),
  power: plain(PowExpression),
  atan2: plain(Atan2Expression),
  min: plain(MinExpression),
  max: plain(MaxExpression),
  if: plain(IfThenElseExpression),
  count: plain(CountIfExpression),
  equality: plain(EqualityExpression),
  "not-equal": plain(NotEqualExpression),
  not: plain(NotExpression),
  and: plain(AndExpression),
  or: plain(OrExpression),
  xor: plain(XorExpression),
  implication: plain(ImplicationExpression),
  equivalence: plain(EquivalenceExpression),
  exactly: plain(ExactlyExpression),
  atmost: plain(AtMostExpression),
  atleast: plain(AtLeastExpression),
  alldiff: plain(AllDifferentExpression),
};
