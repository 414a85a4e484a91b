import type { Backend, BackendOptions, LinearProgram } from "@sppa/core";
import { type AdapterOptions, type AdapterResult, LIMIT_MESSAGES, type Limit, messageOf } from "../adapters/adapter.js";
import { secondsNow } from "../clock.js";
import { type Answer, answerByInspection, answerOf, finiteVector, NO_ANSWER, STATUSES } from "./answer.js";
import { Gap } from "./gap.js";
import type { ProgramOptions, ProgramStop } from "./result.js";
import {
  dividedBy,
  gainsFromBalancing,
  hasHugeBounds,
  type Scaled,
  type ScalingMethod,
  scaled,
  times,
} from "./scaling.js";

/** One way to put a program to a backend. */
export interface Attempt {
  readonly scaling: ScalingMethod;
  readonly careful: boolean;
  /** What the costs are multiplied by, where that is not left to the scaling. */
  readonly objectiveFactor?: number;
}

/** A backend that has used this share of its time has stopped for that reason. */
const LATE = 0.95;

/** All the questions that one minimization puts to a backend, under one time limit. */
export class Inquiry {
  /** The latest limit that ended a solve. */
  limit: Limit | undefined;
  private failure: string | undefined;
  private refusal: string | undefined;
  private deadline: number;
  private hasThrown = false;
  private hasReturned = false;

  constructor(
    readonly backend: Backend,
    readonly options: ProgramOptions,
    readonly gap = new Gap({ relative: options.gap }),
  ) {
    this.deadline = secondsNow() + options.timeLimit;
  }

  /** With other options, under the same limits. */
  continued(options: ProgramOptions, gap: Gap): Inquiry {
    const next = new Inquiry(this.backend, options, gap);
    next.deadline = this.deadline;
    next.limit = this.limit;
    next.refusal = this.refusal;
    return next;
  }

  remaining(): number {
    return this.deadline - secondsNow();
  }

  /** The backend has done nothing but throw. Its user must hear of that, and not get an answer from elsewhere. */
  get isBroken(): boolean {
    return this.hasThrown && !this.hasReturned;
  }

  /** Whether all work must end. */
  readonly isOver = (): boolean => {
    if (this.limit === "memory" || this.limit === "interrupted") return true;
    if (this.options.shouldStop?.()) {
      this.limit = "interrupted";
      return true;
    }
    if (this.remaining() > 0) return false;
    this.limit = "time-limit";
    return true;
  };

  /** Why there is no point. */
  withoutPoint(): { stop: ProgramStop; message: string } {
    const unchecked = `no answer of the ${this.backend.name} backend passed the check; rescale the model or choose another backend`;
    return this.atLimit() ?? { stop: "failure", message: this.failure ?? unchecked };
  }

  /** Why a point is not proved optimal. */
  withoutProof(): { stop: ProgramStop; message: string } {
    const message = `the ${this.backend.name} backend gave no proof that holds for numbers of such different sizes; rescale the model`;
    return this.atLimit() ?? (this.failure ? { stop: "failure", message: this.failure } : { stop: "stalled", message });
  }

  private atLimit(): { stop: Limit; message: string } | undefined {
    const { limit, refusal } = this;
    return limit && { stop: limit, message: refusal ?? LIMIT_MESSAGES[limit] };
  }

  /** The attempts in order. The second differs from the first in both scaling and settings. */
  *attempts(program: LinearProgram): Generator<Attempt> {
    const balance = !this.options.repeated && !this.isOver() && gainsFromBalancing(program);
    const usual = balance ? "balanced" : "light";
    const other = balance ? "light" : "balanced";
    yield { scaling: usual, careful: false };
    yield { scaling: other, careful: true };
    yield { scaling: other, careful: false };
    yield { scaling: usual, careful: true };
    if (hasHugeBounds(program)) yield { scaling: "shrunk", careful: false };
  }

  /** Never throws: a failure or a malformed result is the answer `unknown`. */
  async ask(program: LinearProgram, attempt: Attempt, hints: Partial<BackendOptions> = {}): Promise<Answer> {
    const { name } = this.backend;
    if (program.entryValue.length === 0) return answerByInspection(program);
    if (this.isOver()) return { ...NO_ANSWER, limit: this.limit };
    const scaling = scaled(program, attempt.scaling, attempt.objectiveFactor);
    const started = secondsNow();
    const options = this.optionsFor(scaling, hints, attempt.careful);
    try {
      const result: AdapterResult = await this.backend.solve(scaling.program, options);
      this.hasReturned = true;
      if (!STATUSES.includes(result?.status)) return this.fail(`the ${name} backend returned no valid status`);
      const answer = answerOf(result, scaling, options.gap);
      if (answer === undefined) return this.fail(`the ${name} backend did not return one finite value for each column`);
      if (result.status !== "feasible" && result.status !== "unknown") return answer;
      const limit = result.limit ?? this.likelyLimit(options, started);
      this.noteStop(limit, "message" in result ? result.message : undefined);
      // A solve that had all of the time, and says that it is over, is believed even if it stopped a little early.
      if (limit === "time-limit" && hints.timeLimit === undefined) this.deadline = -Infinity;
      return { ...answer, limit };
    } catch (error) {
      // An abort within WebAssembly comes of this program, and not of the backend's set-up.
      this.hasThrown ||= !(error instanceof Error && error.name === "RuntimeError");
      return this.fail(`the ${name} backend failed: ${messageOf(error)}`);
    }
  }

  /** Keeps why a solve ended without a verdict. The message is only passed on. */
  private noteStop(limit: Limit | undefined, message: string | undefined): void {
    if (limit === undefined) {
      this.failure = message ?? this.failure;
      return;
    }
    this.limit = limit;
    if (limit === "memory") this.refusal = message;
  }

  /** For a backend that does not say why it stopped. */
  private likelyLimit({ timeLimit, nodeLimit, shouldStop }: BackendOptions, started: number): Limit | undefined {
    if (secondsNow() - started >= LATE * timeLimit) return "time-limit";
    if (shouldStop?.()) return "interrupted";
    return nodeLimit === undefined ? undefined : "node-limit";
  }

  private optionsFor(scaling: Scaled, hints: Partial<BackendOptions>, careful: boolean): AdapterOptions {
    const { program, column, objective } = scaling;
    const { start, onIncumbent, onBound } = hints;
    const { relative, absolute } = this.gap.rule;
    const exact = hints.gap === 0 || !this.backend.capabilities?.bound;
    const gap = exact ? 0 : relative * Math.min(1, objective);
    return {
      ...hints,
      careful,
      timeLimit: Math.max(0, Math.min(this.remaining(), hints.timeLimit ?? Infinity)),
      repeated: this.options.repeated,
      again: this.options.again && hints.basis !== undefined && hints.basis === this.options.basis,
      shouldStop: this.options.shouldStop,
      gap,
      absoluteGap: exact || absolute === undefined ? gap : absolute * objective,
      start: start && dividedBy(start, column),
      onBound: onBound && ((bound) => onBound(bound / objective)),
      onIncumbent:
        onIncumbent &&
        ((values, bound) => {
          const point = finiteVector(values, program.cost.length);
          if (point) onIncumbent(times(point, column), bound === undefined ? undefined : bound / objective);
        }),
    };
  }

  private fail(message: string): Answer {
    this.failure = message;
    return NO_ANSWER;
  }
}
