// Models of intervals.
import { total } from "../dice.mjs";
import { placement } from "../enumerate.mjs";
import { call, modelOf, node, sum, times, variable } from "../tree.mjs";
import { condition, partsOver } from "./parts.mjs";

const CONSTRUCTS = ["no_overlap", "no_overlap", "cumulative", "cumulative", "span", "alternative", "synchronize"];

/** Every construct, over windows so short that all placements can be tried. */
export function intervals(dice) {
  const declared = dice.several(2, 3, (k) => {
    const from = dice.between(0, 1);
    const shortest = dice.pick([0, 1, 1, 1, 2]);
    const longest = shortest + dice.pick([0, 0, 1, 2]);
    return { name: `t${k}`, from, to: from + dice.between(2, 4), shortest, longest, optional: dice.chance(0.4) };
  });
  const names = declared.map(({ name }) => name);
  const { scaled, solved } = partsOver(dice, { intervals: declared });
  const leaf = () => {
    const tasks = dice.some(2, 3, names);
    const op = dice.pick(CONSTRUCTS);
    const heights = tasks.map(() => dice.between(1, 5) / 2);
    return node(op, [], { tasks, ...(op === "cumulative" && { heights, capacity: dice.between(0, 8) / 2 }) });
  };
  const precedence = () => node("precedence", [], { tasks: dice.some(2, 2, names), delay: dice.between(-2, 1) });
  // The times of an absent interval mean nothing.
  const time = ({ name, optional }) => {
    const moment = variable(`${name}.${dice.pick(["start", "end"])}`);
    return optional ? times(variable(`${name}.present`), moment) : moment;
  };
  const terms = declared.flatMap((task) => [time(task), variable(`${task.name}.${dice.pick(["length", "present"])}`)]);
  const objective = sum([...terms, ...dice.several(0, 1, () => call("max", ...declared.map(time)))].map(scaled));
  const rows = dice.several(1, 2, () => (dice.chance(0.2) ? precedence() : condition(dice, dice.between(0, 1), leaf)));
  return solved(objective, rows);
}

function orders(items) {
  if (items.length < 2) return [items];
  return items.flatMap((first) => orders(items.filter((item) => item !== first)).map((rest) => [first, ...rest]));
}

/** Each task as early as it can be, in the given order. */
function earliest(tasks) {
  const point = {};
  let free = 0;
  for (const { name, from, shortest } of tasks) {
    const start = Math.max(free, from);
    Object.assign(point, placement(name, start, shortest, 1));
    free = start + shortest;
  }
  return point;
}

/** One machine and a long horizon. No delay lowers the weighted sum of the ends, so the best order is optimal. */
export function sequence(dice) {
  const to = dice.pick([300, 1000, 86_400, 1e7]);
  const tasks = dice.several(2, 4, (k) => {
    const length = dice.between(1, 50);
    return { name: `t${k}`, from: dice.pick([0, 0, dice.between(1, 60)]), to, shortest: length, longest: length };
  });
  const weights = tasks.map(() => dice.between(1, 6));
  const objective = sum(tasks.map(({ name }, k) => times(weights[k], variable(`${name}.end`))));
  const rows = [node("no_overlap", [], { tasks: tasks.map(({ name }) => name) })];
  const costOf = (point) => total(tasks.map(({ name }, k) => weights[k] * point[`${name}.end`]));
  const schedules = orders(tasks).map(earliest);
  const point = schedules.reduce((best, other) => (costOf(other) < costOf(best) ? other : best));
  const truth = { attained: costOf(point), least: costOf(point), point, isBounded: true };
  return { model: modelOf({ intervals: tasks, sense: "minimize", objective, rows }), truth };
}
