// Linear and mixed-integer programs in exact arithmetic. A program is { variables, costs, rows }, is minimized, and has
// rows { coefficients, op, bound }. Each of its numbers means exactly the double that it is.
import { listOf } from "./dice.mjs";

/** Branching on unbounded integers need not end. */
const MOST_NODES = 150;

/** The least `shift` for which x · 2^shift is whole. */
function binaryPlaces(x) {
  let shift = 0;
  while (!Number.isInteger(x * 2 ** shift)) shift++;
  return shift;
}

/** Whole numbers in the same proportions, and the factor that made them so. */
function toWhole(numbers) {
  const factor = 2 ** Math.max(...numbers.map(binaryPlaces));
  return { whole: numbers.map((x) => BigInt(x * factor)), factor };
}

/** The same for the decimals that the numbers are printed as. */
function decimalsToWhole(numbers) {
  const parts = numbers.map((x) => {
    const [, digits, fraction = "", exponent] = x.toExponential().match(/^(-?\d)\.?(\d+)?e(.*)$/);
    return { digits: BigInt(digits + fraction), power: Number(exponent) - fraction.length };
  });
  const least = Math.min(0, ...parts.map(({ power }) => power));
  return { whole: parts.map(({ digits, power }) => digits * 10n ** BigInt(power - least)), factor: 10 ** -least };
}

/** The nearest double, or one beside it. */
function quotient(numerator, denominator) {
  const digits = (n) => n.toString(2).length;
  const shift = Math.max(0, 64 + digits(denominator) - digits(numerator));
  return Number((numerator << BigInt(shift)) / denominator) / 2 ** shift;
}

const negated = (line) => line.map((entry) => -entry);

/**
 * A dictionary: each line gives `divisor` times a quantity as its entry 0 plus multiples of the nonbasic columns, which
 * are at least 0. Line 0 is the cost, the next `size` lines are the variables, each the difference of two columns, and
 * the others must not be negative. Pivots keep all entries whole (Edmonds), and least labels prevent cycles (Bland).
 */
class Dictionary {
  constructor(size, lines, divisor, basic, nonbasic) {
    Object.assign(this, { size, lines, divisor, basic, nonbasic });
  }

  /** `costs` and each of `limits` are a constant and then a coefficient for each variable. */
  static of(costs, limits) {
    const size = costs.length - 1;
    const split = ([first, ...rest]) => [first, ...rest, ...negated(rest)];
    const units = listOf(size, (j) => listOf(size + 1, (k) => BigInt(k === j + 1)));
    const lines = [costs, ...units, ...limits].map(split);
    const columns = listOf(2 * size + 1, (j) => j);
    const basic = lines.map((_, i) => columns.length + i);
    return new Dictionary(size, lines, 1n, basic, columns);
  }

  /** A copy in which `line` must not be negative either. */
  limitedBy(line) {
    const label = this.nonbasic.length + this.lines.length;
    return new Dictionary(this.size, [...this.lines, line], this.divisor, [...this.basic, label], [...this.nonbasic]);
  }

  pivot(row, column) {
    const chosen = this.lines[row];
    const pivot = chosen[column];
    const lines = this.lines.map((line, i) =>
      line.map((entry, j) => {
        if (i === row) return j === column ? this.divisor : -entry;
        return j === column ? entry : (entry * pivot - line[column] * chosen[j]) / this.divisor;
      }),
    );
    this.lines = pivot < 0n ? lines.map(negated) : lines;
    this.divisor = pivot < 0n ? -pivot : pivot;
    [this.basic[row], this.nonbasic[column]] = [this.nonbasic[column], this.basic[row]];
  }

  rowsWhere(accepts) {
    const rows = [...this.lines.keys()].filter((i) => i > this.size && accepts(this.lines[i]));
    return rows.sort((a, b) => this.basic[a] - this.basic[b]);
  }

  firstColumn(row, accepts) {
    const columns = [...this.nonbasic.keys()].filter((j) => j > 0 && accepts(this.lines[row][j]));
    return columns.sort((a, b) => this.nonbasic[a] - this.nonbasic[b])[0];
  }

  /** Pivots to a feasible point, if there is one. */
  reachFeasible() {
    for (;;) {
      const [row] = this.rowsWhere((line) => line[0] < 0n);
      if (row === undefined) return true;
      const column = this.firstColumn(row, (entry) => entry > 0n);
      if (column === undefined) return false;
      this.pivot(row, column);
    }
  }

  /** Pivots from a feasible point to an optimal one, if there is one. */
  reachOptimal() {
    for (;;) {
      const column = this.firstColumn(0, (entry) => entry < 0n);
      if (column === undefined) return true;
      const rows = this.rowsWhere((line) => line[column] < 0n);
      if (rows.length === 0) return false;
      const blocksSooner = (a, b) => a[0] * -b[column] < b[0] * -a[column];
      const row = rows.reduce((best, i) => (blocksSooner(this.lines[i], this.lines[best]) ? i : best));
      this.pivot(row, column);
    }
  }

  /** The two copies in which variable `j` is rounded down and up. */
  branches(j) {
    const [value, ...slopes] = this.lines[j + 1];
    const fraction = ((value % this.divisor) + this.divisor) % this.divisor;
    const sides = [
      [-fraction, ...negated(slopes)],
      [fraction - this.divisor, ...slopes],
    ];
    return sides.map((line) => this.limitedBy(line));
  }

  /** The values of the variables, if doubles hold them exactly. */
  values() {
    const numerators = listOf(this.size, (j) => this.lines[j + 1][0]);
    const values = numerators.map((numerator) => quotient(numerator, this.divisor));
    const { whole, factor } = toWhole(values);
    return whole.every((value, j) => value * this.divisor === numerators[j] * BigInt(factor)) ? values : undefined;
  }
}

/** The rows and bounds, as whole lines that must not be negative. */
function limitsOf({ variables, rows }, read) {
  const bounds = variables.flatMap(({ lower, upper }, j) => {
    const coefficients = variables.map((_, k) => +(k === j));
    return [
      { coefficients, op: ">=", bound: lower },
      { coefficients, op: "<=", bound: upper },
    ];
  });
  return [...bounds.filter(({ bound }) => Number.isFinite(bound)), ...rows].flatMap(({ coefficients, op, bound }) => {
    const surplus = read([-bound, ...coefficients]).whole;
    return { ">=": [surplus], "<=": [negated(surplus)], "=": [surplus, negated(surplus)] }[op];
  });
}

/** Branch and bound, oldest node first, so that no endless branch starves the others. */
function search(root, variables, costOf, isUnbounded) {
  const open = [root];
  let best;
  const isBetter = (a) => !best || a.lines[0][0] * best.divisor < best.lines[0][0] * a.divisor;
  for (let count = 0; count < MOST_NODES && open.length > 0 && !(best && isUnbounded); count++) {
    const next = open.shift();
    if (!next.reachFeasible()) continue;
    if (!isUnbounded) next.reachOptimal();
    if (!isBetter(next)) continue;
    const split = variables.findIndex(({ type }, j) => type !== "real" && next.lines[j + 1][0] % next.divisor !== 0n);
    if (split < 0) best = next;
    else open.push(...next.branches(split));
  }
  // With rational data, a program that has a point is unbounded if its relaxation is (Meyer).
  const attained = best ? (isUnbounded ? -Infinity : costOf(best)) : Infinity;
  return { attained, values: best?.values(), isComplete: open.length === 0 };
}

/** `read` says what the program's numbers mean. */
function solveAs(program, read) {
  const { variables } = program;
  const costs = read([0, ...program.costs]);
  const costOf = ({ lines, divisor }) => quotient(lines[0][0], divisor) / costs.factor;
  const root = Dictionary.of(costs.whole, limitsOf(program, read));
  if (!root.reachFeasible()) return { attained: Infinity, least: Infinity, isBounded: true };
  const isUnbounded = !root.reachOptimal();
  const relaxed = isUnbounded ? -Infinity : costOf(root);
  const { attained, values, isComplete } = search(root, variables, costOf, isUnbounded);
  const least = isComplete ? attained : relaxed;
  const point = values && Object.fromEntries(variables.map(({ name }, j) => [name, values[j]]));
  return { attained, point, least, isBounded: least > -Infinity };
}

/**
 * The truth about `program`, in the form that enumerate.mjs describes. A ray that the doubles have and the decimals lack,
 * or the other way round, refutes nothing.
 */
export function solveExactly(program) {
  const truth = solveAs(program, toWhole);
  const asTyped = solveAs(program, decimalsToWhole);
  if (truth.attained > -Infinity) return { ...truth, isBounded: truth.isBounded && asTyped.attained > -Infinity };
  if (asTyped.attained === -Infinity) return truth;
  return { ...truth, attained: Infinity, point: undefined };
}
