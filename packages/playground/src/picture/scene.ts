import type { TraceStep } from "@sppa/driver";
import type { Point, Range, Story } from "../protocol.js";

/** One frame of the picture. */
export interface Scene {
  readonly story: Story;
  /** Absent where the loop did not run. */
  readonly step: TraceStep | undefined;
  readonly earlier: readonly TraceStep[];
  /** The point that the solve returned, and its objective. */
  readonly answer: { readonly point: readonly number[]; readonly objective: number } | undefined;
  readonly view: readonly Range[];
  readonly size: Point;
}

export const pointKind = ({ objective }: TraceStep): string => (objective === null ? "iterate missed" : "iterate");
