/** What passes between the thread that owns a solve and the threads that help it. All of it survives `structuredClone`. */
import type { Diagnostic, ResolvedSettings } from "@sppa/core";
import type { PortableModel } from "@sppa/core/portable";

export interface HelpOrder {
  readonly model: PortableModel;
  readonly engine: "nonlinear" | "discrete";
  /** With a seed of the helper's own, and the backend by name. */
  readonly settings: ResolvedSettings;
  /** When the time limit began, as `Date.now` counts. */
  readonly startedAt: number;
}

/** A level with what it means in the model's own terms. See `Yardstick`. */
export interface MeasuredBound {
  readonly level: number;
  readonly scale: number;
  readonly constant: number;
  readonly constantError: number;
}

/** What a thread has found since it last told. */
export interface News {
  /** In the model's columns. */
  readonly point?: Float64Array;
  /** The same point in the columns of the problem, which each thread derives alike. */
  readonly values?: Float64Array;
  readonly bound?: MeasuredBound;
  /** One for each claim that it has had to withdraw. */
  readonly doubts?: readonly Diagnostic[];
}

/** The way to another thread. */
export interface Line {
  send(news: News): void;
  /** `onEnd` hears that the other thread is done, with a cause if it has failed. */
  listen(onNews: (news: News) => void, onEnd: (failure?: string) => void): void;
  end(): void;
}

export type StartHelper = (order: HelpOrder) => Line | Promise<Line>;
