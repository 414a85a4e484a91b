/** An answer as a `.sol` file. */
import { readFileSync } from "node:fs";
import { batched } from "@sppa/core";
import { decodeText } from "@sppa/dsl";
import { headerOf, solLines } from "@sppa/formats/sol";
import type { Answer } from "@sppa/runtime";
import { writeWhole } from "@sppa/runtime/node";
import { formatNumber } from "../text/text-grid.js";
import type { AmplCall } from "./ampl-call.js";

/** Callers take every code under 200 for an optimum, so a point without a proof has the code of a limit. */
const CODES = {
  optimal: 0,
  infeasible: 200,
  unbounded: 300,
  pointAtTimeLimit: 402,
  point: 400,
  noPointAtTimeLimit: 472,
  noPointAtLimit: 470,
  failure: 500,
};

function codeOf({ status, stopReason }: Answer): number {
  if (status === "feasible") return stopReason === "time-limit" ? CODES.pointAtTimeLimit : CODES.point;
  if (status !== "no-solution") return CODES[status];
  if (stopReason === "time-limit") return CODES.noPointAtTimeLimit;
  return stopReason === "failure" ? CODES.failure : CODES.noPointAtLimit;
}

/** The first `count` of the numbers, if all of those are known. Later ones belong to helpers. */
function leading(numbers: Float64Array | undefined, count: number): Float64Array | undefined {
  const first = numbers?.subarray(0, count);
  return first?.length === count && first.every(Number.isFinite) ? first : undefined;
}

/** Gives the message, which the caller shows. */
export function writeSol({ modelPath, solPath }: AmplCall, answer: Answer, program: string): string {
  const bytes = readFileSync(modelPath);
  const header = headerOf({ file: modelPath, bytes, text: () => decodeText(bytes) });
  const code = codeOf(answer);
  // JuMP loads the point of a limit only after these words.
  const verdict = code === CODES.pointAtTimeLimit ? "time limit, feasible solution" : answer.status;
  const objective = answer.objective === null ? "" : `; objective ${formatNumber(answer.objective)}`;
  const message = `${program}: ${verdict}${objective}\n${answer.message}`;
  const point = answer.values && {
    values: leading(answer.values.numbers, header.columns),
    duals: leading(answer.constraints.dual, header.rows),
    reducedCosts:
      answer.reducedCosts?.numbers.length === answer.values.numbers.length
        ? leading(answer.reducedCosts.numbers, header.columns)
        : undefined,
  };
  writeWhole([
    { path: solPath, pieces: batched(solLines({ message, code, ...point, bound: answer.bound ?? undefined }, header)) },
  ]);
  return message;
}
