import { areSameNumbers, type Basis, haveSameMatrix, type LinearProgram } from "@sppa/core";
import type { Highs, HighsCallbackMap, Model, OptionValue } from "highs";
import { BASIC } from "../simplex/basis-status.js";

/** A falling time limit is set to this share of itself, so that it need not be set again for every small program. */
const SET_SHORT = 0.98;
/** The limit that is set stays until it is above the wanted one, or below this share of it. */
const TOO_SHORT = 0.95;
/** Stands for no time limit, since an option must be finite. */
const NO_LIMIT = 1e30;

function copyOf(program: LinearProgram): LinearProgram {
  return {
    ...program,
    cost: program.cost.slice(),
    columnLower: program.columnLower.slice(),
    columnUpper: program.columnUpper.slice(),
    rowLower: program.rowLower.slice(),
    rowUpper: program.rowUpper.slice(),
    rowStart: program.rowStart.slice(),
    entryColumn: program.entryColumn.slice(),
    entryValue: program.entryValue.slice(),
  };
}

/** The first and the last row whose bounds differ. */
function changedRows(a: LinearProgram, b: LinearProgram): { from: number; to: number } | undefined {
  const isSame = (row: number): boolean => a.rowLower[row] === b.rowLower[row] && a.rowUpper[row] === b.rowUpper[row];
  let from = 0;
  let to = a.rowLower.length - 1;
  while (from <= to && isSame(from)) from++;
  while (from < to && isSame(to)) to--;
  return from <= to ? { from, to } : undefined;
}

/** A HiGHS model that remembers what it was given, so that only changes cross into WebAssembly. */
export class HighsModel {
  readonly native: Model;
  private readonly settings = new Map<string, OptionValue>();
  private timeLimit = Infinity;
  /** A copy, because callers may rewrite their arrays in place between calls. */
  private held: LinearProgram | undefined;
  /** The basis that is factorized in the model. */
  private heldBasis: Basis | undefined;

  constructor(
    readonly highs: Highs,
    private readonly keepsProgram: boolean,
  ) {
    this.native = highs.createModel();
    this.native.options.set("output_flag", false);
  }

  configure(settings: Record<string, OptionValue>): void {
    for (const name in settings) {
      if (this.settings.get(name) === settings[name]) continue;
      this.native.options.set(name, settings[name]);
      this.settings.set(name, settings[name]);
    }
  }

  load(program: LinearProgram, basis: Basis | undefined): void {
    const { held, heldBasis } = this;
    // If HiGHS throws on the way, nothing is known of what it holds.
    this.held = undefined;
    this.heldBasis = undefined;
    const edits =
      held !== undefined && basis !== undefined && held.sense === program.sense && haveSameMatrix(held, program);
    if (edits) this.held = this.edit(held, program);
    else this.pass(program);
    if (basis === undefined) return;
    const factorized =
      edits &&
      heldBasis &&
      areSameNumbers(heldBasis.columnStatus, basis.columnStatus) &&
      areSameNumbers(heldBasis.rowStatus, basis.rowStatus);
    if (!factorized) this.setBasis(program, basis);
  }

  run(timeLimit: number, callbacks?: HighsCallbackMap): number {
    if (this.timeLimit > timeLimit || this.timeLimit < TOO_SHORT * timeLimit) {
      this.timeLimit = this.keepsProgram ? SET_SHORT * timeLimit : timeLimit;
      this.native.options.set("time_limit", Math.min(this.timeLimit, NO_LIMIT));
    }
    // The limit applies to the sum of all runs since the clocks were zeroed.
    this.native.zeroAllClocks();
    return this.native.run(callbacks).modelStatus;
  }

  hasPoint(evenInfeasible: boolean): boolean {
    const { feasible, infeasible } = this.highs.constants.solutionStatus;
    const status = this.native.raw.getInfoValue("primal_solution_status").value;
    return status === feasible || (evenInfeasible && status === infeasible);
  }

  iterations(): number {
    return Math.max(0, Number(this.native.raw.getInfoValue("simplex_iteration_count").value) || 0);
  }

  basis(): Basis | undefined {
    const basis = this.native.raw.getBasis().value;
    if (basis === undefined) return undefined;
    const { colStatus, rowStatus } = basis;
    if (this.keepsProgram) this.heldBasis = { columnStatus: colStatus.slice(), rowStatus: rowStatus.slice() };
    return { columnStatus: colStatus, rowStatus };
  }

  dualRay(): Float64Array | undefined {
    return this.native.raw.getDualRay().value?.values;
  }

  private pass(program: LinearProgram): void {
    const numCols = program.cost.length;
    const numRows = program.rowLower.length;
    this.native.passModel({
      numCols,
      numRows,
      sense: this.highs.constants.objectiveSense[program.sense],
      offset: program.offset,
      colCost: program.cost,
      colLower: program.columnLower,
      colUpper: program.columnUpper,
      rowLower: program.rowLower,
      rowUpper: program.rowUpper,
      matrix: {
        format: "csr",
        numRows,
        numCols,
        starts: program.rowStart,
        indices: program.entryColumn,
        values: program.entryValue,
      },
      integrality: program.integer.includes(1) ? new Int32Array(program.integer) : undefined,
    });
    if (this.keepsProgram) this.held = copyOf(program);
  }

  private edit(held: LinearProgram, program: LinearProgram): LinearProgram {
    const { cost, columnLower, columnUpper, rowLower, rowUpper, offset } = program;
    const columns = { kind: "range", from: 0, to: cost.length - 1 } as const;
    if (!areSameNumbers(held.cost, cost)) {
      this.native.changeColsCost(columns, cost);
      held.cost.set(cost);
    }
    if (!areSameNumbers(held.columnLower, columnLower) || !areSameNumbers(held.columnUpper, columnUpper)) {
      this.native.changeColsBounds(columns, columnLower, columnUpper);
      held.columnLower.set(columnLower);
      held.columnUpper.set(columnUpper);
    }
    const rows = changedRows(held, program);
    if (rows) {
      const [lower, upper] = [rowLower, rowUpper].map((bounds) => bounds.subarray(rows.from, rows.to + 1));
      this.native.changeRowsBounds({ kind: "range", ...rows }, lower, upper);
      held.rowLower.set(rowLower);
      held.rowUpper.set(rowUpper);
    }
    if (held.offset !== offset) this.native.changeObjectiveOffset(offset);
    return { ...held, offset };
  }

  /** Rows that the basis lacks start basic. A basis is only a hint, so one that does not fit is ignored. */
  private setBasis(program: LinearProgram, basis: Basis): void {
    const rows = program.rowLower.length;
    if (basis.columnStatus.length !== program.cost.length || basis.rowStatus.length > rows) return;
    let rowStatus = basis.rowStatus;
    if (rowStatus.length < rows) {
      rowStatus = new Int32Array(rows).fill(BASIC);
      rowStatus.set(basis.rowStatus);
    }
    this.native.raw.setBasis({ colStatus: basis.columnStatus, rowStatus });
  }
}
