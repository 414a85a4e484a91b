/** `solve` and `write`. */
import { ModelError } from "@sppa/core";
import type { Span } from "../../source.js";
import type { SolveReply } from "../driver.js";
import { rounderFor } from "../output/numbers.js";
import { NO_DUAL } from "../state/current-values.js";
import { STANDING } from "../state/problem.js";
import type { Workspace } from "../state/workspace.js";
import { guessOf } from "./changes.js";
import { currentBasis, currentPoint, type Instance, instanceOf, type Stretch } from "./instance.js";
import type { Session } from "./session.js";

/** AMPL's `solve_result_num` for each result. */
const RESULT_NUMBERS = { solved: 0, "solved?": 100, infeasible: 200, unbounded: 300, limit: 400, failure: 500 };
/** The first letter of AMPL's `write` names the format. */
const ENDINGS: Readonly<Record<string, string>> = { g: "nl", b: "nl", m: "mps" };

/** Keeps a number for each entry that was in the problem, and `outside` for the others, if it is given. */
function keep(
  stretches: readonly Stretch[],
  suffix: string | undefined,
  numberAt: (index: number) => number,
  outside?: number,
): void {
  for (const { component, part, first, standingAt, isInvolved } of stretches) {
    const values = component.stored(suffix ?? part).all();
    // A variable that the problem only reads is held like a fixed one, and has a reduced cost too.
    const takesAll = suffix === "dual" && isInvolved === true;
    for (let at = 0; at < values.length; at++) {
      const standing = standingAt(at);
      if (takesAll || standing === STANDING.in || (standing === STANDING.off && outside === undefined))
        values[at] = numberAt(first + at);
      else if (standing === STANDING.off) values[at] = outside as number;
    }
  }
}

function keepReply({ options, analyzer }: Workspace, { model, columns, rows }: Instance, reply: SolveReply): void {
  const { values, rowDuals, reducedCosts, basis, ray, dualRay, conflict = [] } = reply;
  const round = rounderFor(options, "solution");
  const variables = columns.filter(({ part }) => part === "val");
  const dualIn = (duals: Float64Array | undefined) => (index: number) =>
    duals && !Number.isNaN(duals[index]) ? round(duals[index]) : NO_DUAL;
  if (values) {
    keep(columns, undefined, (column) => round(values[column]));
    for (const { component, part } of columns) component.stored(guessOf(part)).clear();
  }
  keep(variables, "dual", dualIn(reducedCosts));
  keep(rows, "dual", dualIn(rowDuals), 0);
  if (basis) {
    keep(variables, "sstatus", (column) => basis.columnStatus[column]);
    keep(rows, "sstatus", (row) => basis.rowStatus[row]);
  }
  const { usedSuffixes } = analyzer;
  if (ray || usedSuffixes.has("unbdd")) keep(variables, "unbdd", (column) => ray?.[column] ?? 0);
  if (usedSuffixes.has("dunbdd")) keep(rows, "dunbdd", (row) => dualRay?.[row] ?? 0);
  if (conflict.length === 0 && !usedSuffixes.has("iis")) return;
  const members = new Set(conflict);
  keep(variables, "iis", (column) => +members.has(model.view.columns.nameOf(column)));
  keep(rows, "iis", (row) => +members.has(model.view.rows.nameOf(row)));
}

/** In a loop, an infeasible solve is one that the script expects, and it is not explained. */
export async function solveCurrent(session: Session, isInLoop: boolean): Promise<void> {
  const { workspace, driver, files } = session;
  driver.checkpoint("solve");
  await session.prepareToSolve();
  const instance = instanceOf(workspace, driver.objective);
  const { model } = instance;
  const { usedSuffixes } = workspace.analyzer;
  const resumes = workspace.solveCount > 0 && !workspace.options.number("reset_initial_guesses");
  const startedAt = performance.now();
  files.printer.flush();
  const reply = await driver.solve({
    model,
    point: resumes ? currentPoint(instance) : undefined,
    basis: currentBasis(instance),
    isInLoop,
    wantsConflict: !isInLoop || usedSuffixes.has("iis"),
    wantsDualRay: usedSuffixes.has("dunbdd"),
  });
  keepReply(workspace, instance, reply);
  const { result, message } = reply;
  workspace.outcome = { result, result_num: RESULT_NUMBERS[result], message, exitcode: 0 };
  workspace.problems.current.outcome = workspace.outcome;
  workspace.lastSense = model.objective?.sense ?? "minimize";
  workspace.solveCount++;
  workspace.seconds.solve = (performance.now() - startedAt) / 1000;
  workspace.seconds.total_solve += workspace.seconds.solve;
  workspace.valuesChanged();
}

/** `write gplan;` writes plan.nl, `write mplan;` plan.mps, and `write "plan.lp";` that file. */
export async function writeCurrent({ workspace, driver, files }: Session, name: string, place: Span): Promise<void> {
  const ending = /\.(lp|mps|nl|sppa-model)$/i.exec(name)?.[1].toLowerCase();
  if (ending === undefined && !(name[0] in ENDINGS && name.length > 1))
    throw new ModelError(
      "`write` takes a name that begins with g or b for .nl or with m for MPS, or one that ends in .lp, .mps, .nl or .sppa-model",
    );
  const path = ending ? name : `${name.slice(1)}.${ENDINGS[name[0]]}`;
  const text = await driver.exportText(instanceOf(workspace, driver.objective).model, ending ?? ENDINGS[name[0]]);
  files.printer.open(path, false, place)(text);
  files.printer.close(path);
}
