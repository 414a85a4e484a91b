/** The option `log`: lines of plain text that tell how a solve goes. */
import type { Model } from "@sppa/core";
import type { Problem } from "../problem/problem.js";
import type { Progress, Result } from "./result.js";

/** Seconds between two lines for a bound that has moved, and between two where nothing has. */
const INTERVAL = { ofBound: 1, ofSilence: 10 };
const WIDTH = { seconds: 8, number: 17, gap: 9 };
const DIGITS = 10;

type Standing = Pick<Progress, "seconds" | "objective" | "bound" | "relativeGap">;

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

function columnsText(seconds: string, best: string, bound: string, gap: string, event: string): string {
  return `${seconds.padStart(WIDTH.seconds)}${best.padStart(WIDTH.number)} ${bound.padStart(WIDTH.number)} ${gap.padStart(WIDTH.gap)}  ${event}`.trimEnd();
}

function numberText(value: number | null): string {
  return value === null ? "-" : String(Number(value.toPrecision(DIGITS)));
}

export class Log {
  private last: Standing | undefined;

  constructor(readonly say: (line: string) => void) {}

  model({ view: { columns, rows }, objective }: Model): void {
    const integers = columns.integer.subarray(0, columns.count).reduce((total, flag) => total + flag, 0);
    const aim = objective ? `${objective.sense} ${objective.name}` : "no objective";
    this.say(
      `model: ${counted(columns.count, "variable")} (${integers} integer), ${counted(rows.count - rows.inactive.size, "constraint")}; ${aim}`,
    );
  }

  problem(stage: string, { size, integer, rows, terms }: Problem): void {
    const integers = integer.reduce((total, flag) => total + flag, 0);
    this.say(
      `${stage}: ${counted(size, "column")} (${integers} integer), ${counted(rows.length, "row")}, ${counted(terms.length, "nonlinear term")}`,
    );
  }

  /** `finder` is the step that has just found a better point, if one has. */
  progress(standing: Standing, finder: string | undefined): void {
    const { last } = this;
    const hasMoved = standing.bound !== (last?.bound ?? null);
    const isFirstBound = hasMoved && (last?.bound ?? null) === null;
    const waited = standing.seconds - (last?.seconds ?? 0);
    if (finder !== undefined) this.line(standing, `point from ${finder}`);
    else if (isFirstBound || waited >= (hasMoved ? INTERVAL.ofBound : INTERVAL.ofSilence))
      this.line(standing, hasMoved ? "bound" : "");
  }

  end(result: Result): void {
    this.line(result, "end");
    this.say(`${result.status}: ${result.message}`);
  }

  private line(standing: Standing, event: string): void {
    if (!this.last) this.say(columnsText("seconds", "best", "bound", "gap", ""));
    this.last = standing;
    const { seconds, objective, bound, relativeGap } = standing;
    const gap = relativeGap === null ? "-" : `${(100 * relativeGap).toFixed(2)}%`;
    this.say(columnsText(seconds.toFixed(2), numberText(objective), numberText(bound), gap, event));
  }
}
