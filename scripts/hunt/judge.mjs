// Compares results with the truth. All costs are those of the tame original, averaged over a twin's copies.
import { DOUBTFUL, hasValue, ROUNDING } from "./ball.mjs";
import { total } from "./dice.mjs";
import { breachAt, isSurelyFeasible, largestSummand, valueAt } from "./evaluate.mjs";
import { signOf } from "./tree.mjs";
import { objectiveOf } from "./trial.mjs";
import { blurredPoints, originalPoints } from "./twins.mjs";

/** The documented tolerance and gap, with a little room for other readings of "largest summand" and "size". */
const TOLERANCE = 2e-6;
const GAP = 2e-4;
/** Near an optimum of 0, the gap is this share of the smallest coefficient. */
const GAP_FLOOR = 1e-5;
/** However large an offset makes the summands, it excuses no miss of this size in the units of the original. */
const PLAIN_MISS = 0.2;
/** A reported objective may differ from that of its point by this share of the gap. */
const REPORT_SHARE = 0.05;
/** Costs that differ by this share of the gap are the same, but for rounding. */
const TIE_SHARE = 1e-4;

const documentedSlack = (size) => TOLERANCE * Math.max(1, size);

/** The coefficient of each summand, and the constant, once sums are opened. */
function openSums({ op, args, value }, weight = 1, found = { coefficients: [], constant: 0 }) {
  if (op === "number") found.constant += weight * value;
  else if (op === "+") for (const arg of args) openSums(arg, weight, found);
  else if (op === "*" && args[0].op === "number") openSums(args[1], weight * args[0].value, found);
  else found.coefficients.push(Math.abs(weight));
  return found;
}

/** How far a cost may be from `cost` within the gap. */
function gapAt(model, cost) {
  if (!Number.isFinite(cost)) return 0;
  const { coefficients, constant } = openSums(model.objective);
  const size = Math.max(Math.abs(cost), Math.abs(signOf(model) * cost - constant));
  return GAP * size + GAP_FLOOR * Math.min(...coefficients, Number.MAX_VALUE);
}

const costOf = (twin, objective) =>
  (objective - twin.constant) / (signOf(twin.model) * twin.factor * twin.copies.length);

/** The rounding of the twin's objective, as a cost. */
function roundingAt(twin, point) {
  const size = Math.max(Math.abs(twin.constant), point ? largestSummand(twin.model.objective, point) : 0);
  return (ROUNDING * size) / twin.factor;
}

/** What the point of a result is worth. */
function weighPoint(model, twin, point) {
  const points = originalPoints(twin, point);
  const balls = points.map((original) => valueAt(model.objective, original));
  const mean = (numbers) => total(numbers) / numbers.length;
  return {
    cost: signOf(model) * mean(balls.map(({ value }) => value)),
    error: mean(balls.map(({ error }) => error)) + roundingAt(twin, point),
    isSure: balls.every(hasValue) && points.every((original) => isSurelyFeasible(model, original)),
  };
}

function faultOfPoint(model, twin, result, weighed) {
  const breach = breachAt(twin.model, result.point, documentedSlack);
  if (breach) return { kind: "broken point", cause: `the point breaks ${breach}` };
  const blurred = blurredPoints(twin, result.point);
  // A scaled row has a tolerance of its own.
  if (!twin.isRescaled) {
    const plainSlack = (size) => Math.max(documentedSlack(size), PLAIN_MISS);
    const missed = blurred.map((point) => breachAt(model, point, plainSlack)).find(Boolean);
    if (missed) return { kind: "point excused by an offset", cause: `without the offset, the point breaks ${missed}` };
  }
  const difference = Math.abs(costOf(twin, result.objective) - weighed.cost);
  const isAtJump = blurred.some((point) => valueAt(model.objective, point) === DOUBTFUL);
  const differs = difference > REPORT_SHARE * gapAt(model, weighed.cost) + weighed.error;
  // At a jump, the twin as written decides which side its point is on.
  const written = valueAt(twin.model.objective, result.point);
  const isDenied =
    hasValue(written) &&
    Math.abs(written.value - result.objective) > written.error + roundingAt(twin, result.point) * twin.factor;
  if ((differs && (!isAtJump || isDenied)) || Number.isNaN(result.objective)) {
    const cause = `the objective is given as ${result.objective}, but the point has ${objectiveOf(twin, weighed.cost)}`;
    return { kind: "wrong objective", cause };
  }
}

/** `attained` is the least cost that an exactly feasible point is known to have. */
function faultOfProof({ model, truth }, twin, result, weighed, attained) {
  const { status, bound } = result;
  const known = attained === -Infinity ? "the model is unbounded" : `a point reaches ${objectiveOf(twin, attained)}`;
  if (status === "infeasible" && attained < Infinity) return { kind: "false infeasible", cause: known };
  if (status === "unbounded" && truth.isBounded) {
    return { kind: "false unbounded", cause: `the model is ${truth.least === Infinity ? "infeasible" : "bounded"}` };
  }
  const rounding = roundingAt(twin, result.point ?? twin.witness);
  const isBeaten = (cost) => cost - attained > Math.max(gapAt(model, cost), gapAt(model, attained)) + rounding;
  // At a jump, the original may put the point on another side than the twin does, whose objective has been checked.
  if (status === "optimal" && isBeaten(Math.min(weighed.cost, costOf(twin, result.objective)) - weighed.error)) {
    return { kind: "false optimal", cause: `optimal at ${result.objective}, but ${known}` };
  }
  if (typeof bound === "number" && isBeaten(costOf(twin, bound))) {
    return { kind: "false bound", cause: `the bound is ${bound}, but ${known}` };
  }
}

function judgeResult(trial, twin, result, weighed, attained) {
  const { model, truth } = trial;
  if (result.error) {
    return {
      fault: { kind: result.error.name === "WitnessLost" ? "witness lost" : "error", cause: result.error.message },
    };
  }
  const beats = (cost) => weighed?.cost + weighed?.error + gapAt(model, weighed?.cost) < cost;
  let fault = weighed && faultOfPoint(model, twin, result, weighed);
  fault ??= faultOfProof(trial, twin, result, weighed, attained);
  if (weighed?.isSure && beats(truth.least)) {
    fault ??= { kind: "fault of the oracle", cause: `a feasible point reaches ${result.objective}` };
  }
  const withdrawal = result.warnings.find((message) => message.includes("withdrawn"));
  const isMatched = weighed?.cost >= attained - TIE_SHARE * gapAt(model, attained);
  const mayRestOnTolerance = weighed && !weighed.isSure && !isMatched;
  if (withdrawal && !mayRestOnTolerance) fault ??= { kind: "withdrawn bound", cause: withdrawal };
  return {
    fault,
    hasVerdict: ["optimal", "infeasible", "unbounded"].includes(result.status),
    isByTolerance: !fault && beats(truth.least),
  };
}

/**
 * A finding for each twin of `trial`, from its result: { status, objective, bound, point, warnings }, or { error }.
 * An exactly feasible point in one result refutes the claims of all.
 */
export function judge(trial, results) {
  const weighed = results.map(({ point }, k) => point && weighPoint(trial.model, trial.twins[k], point));
  const reached = weighed.filter((found) => found?.isSure).map(({ cost, error }) => cost + error);
  const attained = Math.min(trial.truth.attained, ...reached);
  const findings = results.map((result, k) => judgeResult(trial, trial.twins[k], result, weighed[k], attained));
  const statuses = results.map(({ status }) => status);
  if (statuses.includes("unbounded") && (statuses.includes("optimal") || statuses.includes("infeasible"))) {
    if (!findings.some(({ fault }) => fault))
      findings[0].fault = { kind: "twins disagree", cause: statuses.join(" and ") };
  }
  return findings;
}
