/** The option `repair`: the least change of right sides and bounds that makes a model feasible, and the plan that follows. */
import {
  judgeAt,
  linearize,
  type Model,
  ModelBuilder,
  ModelError,
  NumericConstant,
  sidesOf,
  snapshotOf,
} from "@sppa/core";
import { solveModel, tryPart } from "../../engines/router.js";
import { NONLINEAR_TIME_LIMIT } from "../../run/clock.js";
import type { Repair, RepairChange } from "../../run/explanation.js";
import type { Run } from "../../verify/run.js";
import { asWritten, placeOf } from "../describe.js";
import { cleaned, rightSideOf } from "../right-side.js";
import { elasticModel, type Give, givesOf, withRightSideMoved } from "./elastic.js";
import { weightsOf } from "./weights.js";

/** Each search may take this share of the time that is left. */
const TIME_SHARE = 0.5;
const GAP = 1e-6;
/** A miss below this, or below that share of its side, is the solver's rounding. */
const ROUNDING = 1e-9;
const ROUNDING_SHARE = 1e-11;

/** A give with how far it has moved. */
interface Move extends Give {
  readonly amount: number;
}

interface Attempt {
  readonly moves: readonly Move[];
  readonly total: number;
  readonly point: Float64Array;
  readonly isLeast: boolean;
}

function movesAt(
  { view: { rows, columns } }: Model,
  gives: readonly Give[],
  point: Float64Array,
  stretched: Float64Array,
): Move[] {
  const judge = judgeAt(point);
  return gives.flatMap((give, at) => {
    const { kind, index, side } = give;
    if (!(stretched[at] > 0)) return [];
    const sides = kind === "constraint" ? sidesOf(rows.conditionOf(index)) : undefined;
    const left = sides ? judge.value(sides.left) : point[index];
    const limit = sides ? sides[side] + (sides.right ? judge.value(sides.right) : 0) : columns[side][index];
    const isStrict =
      kind === "constraint" && (rows.constraint(index).strictLower || rows.constraint(index).strictUpper);
    const amount = isStrict ? stretched[at] : side === "lower" ? limit - left : left - limit;
    return amount > Math.max(ROUNDING, ROUNDING_SHARE * Math.abs(limit)) ? { ...give, amount } : [];
  });
}

class Repairer {
  private readonly isLinear: boolean;
  /** The last search has proved that no such repair exists. */
  isHopeless = false;

  constructor(private readonly run: Run) {
    this.isLinear = "program" in linearize(run.model);
  }

  /** Conditions and curves need bounded variables. So a repair of right sides alone first shows how far bounds can matter. */
  async least(gives: readonly Give[]): Promise<Attempt | undefined> {
    const ofRows = gives.filter(({ kind }) => kind === "constraint");
    const first = this.isLinear || ofRows.length === gives.length ? undefined : await this.attempt(ofRows);
    const second = await this.attempt(gives, first?.total);
    const best =
      second && (!first || second.total < (1 - GAP) * first.total)
        ? second
        : first && { ...first, isLeast: second?.isLeast ?? false };
    return best && this.keepingSigns(gives, best);
  }

  /** Of two equal repairs, one that lets a quantity go below 0 is of less use. */
  private async keepingSigns(gives: readonly Give[], best: Attempt): Promise<Attempt> {
    const { columns } = this.run.model.view;
    const isSign = ({ kind, index, side }: Give): boolean => kind === "bound" && columns[side][index] === 0;
    if (!best.moves.some(isSign)) return best;
    const other = await this.attempt(
      gives.filter((give) => !isSign(give)),
      this.isLinear ? undefined : best.total,
    );
    return other && other.total <= (1 + ROUNDING) * best.total ? { ...other, isLeast: best.isLeast } : best;
  }

  private async attempt(gives: readonly Give[], knownTotal = Infinity): Promise<Attempt | undefined> {
    const { model, settings } = this.run;
    const elastic = elasticModel(model, gives, (1 + GAP) * knownTotal);
    const part = this.run.forPart(elastic, this.seconds, { gap: Math.min(GAP, settings.gap), absoluteGap: 0 });
    await tryPart(part);
    const { point: whole, verdict } = part.ledger;
    this.isHopeless = verdict === "infeasible";
    if (!whole) return undefined;
    const point = whole.slice(0, model.view.columns.count);
    const moves = movesAt(model, gives, point, whole.subarray(point.length));
    const total = moves.reduce((sum, { weight, amount }) => sum + weight * amount, 0);
    return { moves, total, point, isLeast: verdict === "optimal" };
  }

  private get seconds(): number {
    return Math.min(TIME_SHARE * this.run.remaining, this.isLinear ? Infinity : NONLINEAR_TIME_LIMIT);
  }

  /** The repaired model, solved for its own objective from the point that showed the repair. */
  async planFor(repaired: Model, point: Float64Array): Promise<Repair["plan"] | undefined> {
    const { columns } = new ModelBuilder(repaired);
    for (const [column, value] of point.entries()) columns.setStart(column, value);
    const part = this.run.forPart(repaired, this.seconds);
    const ending = await solveModel(part).catch((error: unknown) => {
      if (!(error instanceof ModelError)) throw error;
      return {};
    });
    const { ledger } = part;
    const isRay = ledger.ray !== undefined;
    ledger.ray = undefined;
    if (!ledger.point) ledger.offer("the repair", point);
    const plan = part.plainResultOf(
      ending,
      isRay ? "in the repaired model, the objective improves without end" : undefined,
    );
    return plan.objective === null ? undefined : Object.assign(plan, { warnings: [], output: "" });
  }
}

/** Makes the move in `model`, and tells of it. */
function apply(model: Model, { kind, index, side, weight, amount }: Move): RepairChange {
  const { rows, columns } = model.view;
  const shift = side === "lower" ? -amount : amount;
  if (kind === "bound") {
    const from = columns[side][index];
    const [name, to] = [columns.nameOf(index), cleaned(from + shift)];
    new ModelBuilder(model).columns[side === "lower" ? "setLower" : "setUpper"](index, to);
    const text = `${name} ${side === "lower" ? ">=" : "<="} ${from}`;
    return { name, kind, text, from, to, weight, ...placeOf(columns.blockOf(index).location) };
  }
  const constraint = rows.constraint(index);
  const relation = constraint.expr;
  const from = rightSideOf(relation, side) as number;
  const to = cleaned(from + shift);
  const end = (own: typeof side, old: (typeof relation.args)[number]) => (own === side ? new NumericConstant(to) : old);
  constraint.setValue(
    relation.kind === "ranged"
      ? relation.withArgs([end("lower", relation.lower), relation.body, end("upper", relation.upper)])
      : withRightSideMoved(relation, to - from),
  );
  return {
    name: constraint.name,
    kind,
    text: asWritten(relation),
    from,
    to,
    weight,
    ...placeOf(rows.blockOf(index).location),
  };
}

/** Where none is found, a warning says why. A point that needs no repair goes to the ledger. */
export async function findRepair(run: Run): Promise<Repair | undefined> {
  const { model, settings, ledger } = run;
  const lacking = (message: string): undefined => void model.warnings.push({ message });
  if (run.simulations) return lacking("a model with black boxes gets no repair");
  const repairer = new Repairer(run);
  const found = await repairer.least(givesOf(model, weightsOf(model, settings.mayGive)));
  if (!found && !repairer.isHopeless) return lacking("no repair was found, and none is ruled out");
  if (!found) {
    const allowed = settings.mayGive === undefined ? "right sides and bounds" : "what may give";
    return lacking(`there is no repair: no change of ${allowed} makes the model feasible`);
  }
  const { moves, total, point, isLeast } = found;
  if (moves.length === 0) {
    if (ledger.verdict === undefined && ledger.offer("the repair", point) !== undefined) return undefined;
    return lacking("the model misses being feasible by no more than rounding, so there is nothing to repair");
  }
  const repaired = snapshotOf(model);
  const costliest = moves.toSorted((a, b) => b.weight * b.amount - a.weight * a.amount);
  const changes = costliest.map((move) => apply(repaired, move));
  const plan = await repairer.planFor(repaired, point);
  return plan
    ? { changes, total: cleaned(total), isLeast, plan }
    : lacking("the repair that was found did not pass the check");
}
