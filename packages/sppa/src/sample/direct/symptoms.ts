/** What the course of a descent tells: that only last digits are left, or that it has run into a kink. */
import { norm } from "./algebra.js";
import { curvatureOf, type Quadratic } from "./quadratic.js";

/** Above this radius a model spans too much to tell either. */
const GREATEST_RADIUS = 0.02;
/** A step is slight if it is this short and expects less than this many scales of the objective. */
const SLIGHT_LENGTH = 1e-3;
const SLIGHT_GAIN = 1e-5;
const SLIGHT_STEPS_TO_SETTLE = 3;
/** Across a kink, a model's curvature goes as 1 / radius. It is checked whenever the radius has fallen so far. */
const KINK_SHRINKAGE = 6;
const KINK_GROWTH = 2.5;
/** The slope must also change by this share within the radius, since the curvature of a plane is all rounding. */
const LEAST_BEND = 0.1;
/** A radius that has grown so much begins the comparison anew. */
const REGROWTH = 2;

export class Symptoms {
  isKinked = false;
  private slightSteps = 0;
  private mark = { radius: Infinity, curvature: Infinity };

  get isSettled(): boolean {
    return this.slightSteps >= SLIGHT_STEPS_TO_SETTLE;
  }

  unsettle(): void {
    this.slightSteps = 0;
  }

  noteStep(radius: number, length: number, expectedGain: number): void {
    const isSlight = radius < GREATEST_RADIUS && length < SLIGHT_LENGTH && !(expectedGain > SLIGHT_GAIN);
    this.slightSteps = isSlight ? this.slightSteps + 1 : 0;
  }

  noteCurvature(radius: number, objective: Quadratic): void {
    const curvature = curvatureOf(objective);
    if (radius > Math.min(GREATEST_RADIUS, REGROWTH * this.mark.radius)) this.mark = { radius, curvature };
    if (radius >= this.mark.radius / KINK_SHRINKAGE) return;
    this.isKinked =
      radius * curvature > LEAST_BEND * norm(objective.gradient) && curvature > KINK_GROWTH * this.mark.curvature;
    this.mark = { radius, curvature };
  }
}
