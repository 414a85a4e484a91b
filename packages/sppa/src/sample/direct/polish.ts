/** The trust region that follows the best point, and the pace of those that begin at worse ones. */
import { squaredDistance } from "../vectors.js";
import type { Sample } from "./archive.js";
import { Descent } from "./descent.js";
import type { Context, Method, Turn } from "./method.js";

const FIRST_RADIUS = 0.2;
const APPETITE = 2;
/** The appetite for last digits grows by 1 with so many calls for each axis, so a small budget is spared them. */
const CALLS_PER_DIGITS_APPETITE = 40;
const GREATEST_DIGITS_APPETITE = 4;
/** A turn has a call for each axis and so many more. */
const EXTRA_CALLS = 4;
/** When another method moves the best point further than this, the curvature is learnt anew. */
const FAR_JUMP = 0.1;
/** The radius is then this share of the jump, but no more than the second number within the first window. */
const RADIUS_PER_JUMP = 0.5;
const RADIUS_AFTER_JUMP = 0.05;
/** A descent from a worse point is given up once a turn closes less than this share of its gap to the best. */
const LEAST_PACE = 0.1;

/** Steps until about `calls` points are measured, or until the descent settles. */
function* advance({ archive }: Context, descent: Descent, calls: number): Turn {
  const end = archive.count + calls;
  const wasSettled = descent.isSettled;
  for (let step = 0; step < 2 * calls && archive.count < end && !descent.isDone; step++) {
    yield* descent.step();
    if (descent.isSettled && !wasSettled) return;
  }
}

/** A turn of a descent from a worse point. Gives whether it is still behind and should go on. */
export function* chase(context: Context, descent: Descent, calls: number): Turn<boolean> {
  const { archive, width } = context;
  const { best } = archive;
  const level = archive.merit(descent.centre);
  // A step in a wide batch takes more calls, and achieves more.
  yield* advance(context, descent, calls * Math.sqrt(width));
  if (descent.isSettled || archive.best !== best) return false;
  const reached = archive.merit(descent.centre);
  return Math.abs(level - reached) > LEAST_PACE * Math.abs(reached - archive.merit(best));
}

export class Polish implements Method {
  descent: Descent | undefined;
  /** The best sample when the descent last looked. */
  private seen: Sample | undefined;

  constructor(private readonly context: Context) {}

  appetite(): number {
    const { archive, space } = this.context;
    if (archive.best !== this.seen || !this.descent?.isSettled) return APPETITE;
    if (this.descent.isDone) return 0;
    return Math.min(GREATEST_DIGITS_APPETITE, archive.count / (space.size + 1) / CALLS_PER_DIGITS_APPETITE);
  }

  /** The descent, moved to the best point if another method has found one. */
  current(): Descent {
    const { best } = this.context.archive;
    let descent = this.descent ?? new Descent(this.context, best, FIRST_RADIUS);
    if (best !== this.seen && best !== descent.centre) {
      const jump = Math.sqrt(squaredDistance(best.place, descent.centre.place));
      if (jump > FAR_JUMP) descent = new Descent(this.context, best, 0);
      descent.centre = best;
      descent.radius = Math.min(
        RADIUS_AFTER_JUMP * Math.max(1, jump),
        Math.max(descent.radius, RADIUS_PER_JUMP * jump),
      );
      descent.symptoms.unsettle();
    }
    this.adopt(descent);
    return descent;
  }

  /** Goes on with a descent that knows of the best point. */
  adopt(descent: Descent): void {
    this.descent = descent;
    this.seen = this.context.archive.best;
  }

  *turn(): Turn {
    const descent = this.current();
    yield* advance(this.context, descent, this.context.space.size + EXTRA_CALLS);
    this.adopt(descent);
  }
}
