// The angle that throws a ball farthest, where the range comes from a simulation and not from a formula.
// Run it with `npx tsx examples/black-box.ts`.
import { Model, nonlinear, solve } from "sppa";

const GRAVITY = 9.81;
const DRAG = 0.01; // deceleration for each squared metre a second
const STEP = 0.005; // seconds

/** Metres flown by a ball that leaves the ground at `speed` and `degrees`. */
function range(speed: number, degrees: number): number {
  const angle = (degrees * Math.PI) / 180;
  let [x, y, vx, vy] = [0, 0, speed * Math.cos(angle), speed * Math.sin(angle)];
  for (;;) {
    const slowing = DRAG * Math.hypot(vx, vy);
    vx -= STEP * slowing * vx;
    vy -= STEP * (slowing * vy + GRAVITY);
    // Ending part-way through the last step keeps the range continuous, which the search needs.
    if (y + STEP * vy < 0) return x - (vx * y) / vy;
    x += STEP * vx;
    y += STEP * vy;
  }
}

const m = new Model();
const speed = m.var("speed", { lower: 5, upper: 30 });
const degrees = m.var("degrees", { lower: 10, upper: 80 });
m.maximize(nonlinear(range, speed, degrees));

// Nothing can be proved about a black box, so the status is "feasible".
const result = await solve(m, { maxEvaluations: 40 });
if (result.status === "optimal" || result.status === "feasible") {
  console.log(`${result.objective.toFixed(1)} m at ${result.value(degrees).toFixed(0)} degrees`); // => 56.0 m at 41 degrees
}
