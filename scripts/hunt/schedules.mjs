// Whether each condition on intervals holds at a point. Its node names the intervals in `tasks`.
import { listOf, total } from "./dice.mjs";

function placed(tasks, point) {
  return tasks.map((name) => ({
    start: point[`${name}.start`],
    end: point[`${name}.end`],
    isPresent: point[`${name}.present`] === 1,
  }));
}

const coincide = (a, b) => a.start === b.start && a.end === b.end;

/** A condition on a first interval and those of the others that are present. */
function led(holds) {
  return ({ tasks }, point) => {
    const [first, ...others] = placed(tasks, point);
    const present = others.filter(({ isPresent }) => isPresent);
    return holds(first, present);
  };
}

/** The load at each whole time at which an interval is under way. */
function loads(tasks, heights, point) {
  const intervals = placed(tasks, point);
  const busy = intervals.map(({ start, end, isPresent }) => listOf(isPresent ? end - start : 0, (k) => start + k));
  return busy.flat().map((time) => total(heights.filter((_, k) => busy[k].includes(time))));
}

export const SCHEDULES = {
  alternative: led((first, others) => others.length === +first.isPresent && others.every((b) => coincide(first, b))),
  synchronize: led((first, others) => !first.isPresent || others.every((b) => coincide(first, b))),
  span: led((first, others) => {
    if (!first.isPresent) return others.length === 0;
    const start = Math.min(...others.map((other) => other.start));
    return coincide(first, { start, end: Math.max(...others.map((other) => other.end)) });
  }),
  no_overlap: ({ tasks }, point) => {
    const ones = tasks.map(() => 1);
    return loads(tasks, ones, point).every((load) => load <= 1);
  },
  cumulative: ({ tasks, heights, capacity }, point) => loads(tasks, heights, point).every((load) => load <= capacity),
  precedence: ({ tasks, delay }, point) => {
    const [first, second] = placed(tasks, point);
    return !first.isPresent || !second.isPresent || first.end + delay <= second.start;
  },
};
