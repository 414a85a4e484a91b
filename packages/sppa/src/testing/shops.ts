// Random shops, with their optima by enumeration.
import { abs, alternative, cumulative, Model, max, noOverlap, randomInteger, seededRandom, sum } from "@sppa/core";

const HORIZON = 200;

/** Tasks with one mode or two, on two machines and a pool, with precedences, releases, changeovers and a break. */
export function randomShop(seed, count = 6) {
  const random = seededRandom(seed);
  const between = (low, high) => randomInteger(random, low, high);
  const [isFlexible, hasPool, hasChangeovers, hasBreak] = [0.4, 0.4, 0.4, 0.25].map((chance) => random() < chance);
  const tasks = Array.from({ length: count }, (_, k) => {
    const machines = isFlexible && k < 3 ? [0, 1] : [between(hasPool ? -1 : 0, 1)];
    return {
      modes: machines.map((machine) => ({ machine, length: between(1, 7), cost: isFlexible ? between(0, 3) : 0 })),
      release: random() < 0.3 ? between(1, 8) : 0,
      after: k > 0 && random() < 0.5 ? { other: between(0, k - 1), lag: between(0, 2) } : undefined,
      height: hasPool ? between(0, 3) : 0,
      kind: between(0, 2),
      due: between(3, 14),
      weight: between(1, 4),
    };
  });
  const changeover = [0, 1, 2].map(() => [0, 1, 2].map(() => (hasChangeovers ? between(0, 3) ** 2 : 0)));
  const pause = hasBreak ? { start: between(2, 9), length: 3 } : undefined;
  const goal = ["makespan", "tardiness", "flow"][between(0, 2)];
  return { tasks, changeover, hasChangeovers, pause, goal, capacity: between(3, 4), isPriced: random() < 0.3 };
}

export function modelOfShop({ tasks, changeover, hasChangeovers, pause, goal, capacity, isPriced }) {
  const model = new Model();
  const intervals = tasks.map(({ modes, release }, k) =>
    model.interval(`task${k}`, {
      within: [release, HORIZON],
      length: modes.length === 1 ? modes[0].length : undefined,
    }),
  );
  const runs = tasks.flatMap(({ modes, kind }, k) => {
    if (modes.length === 1) return [{ ...modes[0], kind, interval: intervals[k] }];
    const options = modes.map(({ length }, m) =>
      model.interval(`run${k}_${m}`, { within: [0, HORIZON], length, optional: true }),
    );
    model.subjectTo(`mode${k}`, alternative(intervals[k], options));
    return modes.map((mode, m) => ({ ...mode, kind, interval: options[m] }));
  });
  for (const machine of [0, 1]) {
    const pairs = runs.filter((run) => run.machine === machine).map(({ interval, kind }) => [interval, kind]);
    const own = pairs.map(([interval]) => interval);
    model.subjectTo(
      `machine${machine}`,
      hasChangeovers ? noOverlap(pairs, { changeover: (a, b) => changeover[a][b] }) : noOverlap(own),
    );
    if (pause && machine === 0) model.subjectTo("calendar", noOverlap(own, model.interval("pause", pause)));
  }
  model.subjectTo(
    "pool",
    cumulative(
      capacity,
      tasks.map(({ height }, k) => [intervals[k], height]),
    ),
  );
  for (const [k, { after }] of tasks.entries())
    if (after) model.subjectTo(`after${k}`, intervals[after.other].end.before(intervals[k].start, after.lag));
  const late = ({ end }, k) => (goal === "flow" ? end : max(0, end.minus(tasks[k].due))).times(tasks[k].weight);
  const time = goal === "makespan" ? max(intervals, ({ end }) => end) : sum(intervals.map(late));
  model.minimize(time.plus(sum(isPriced ? runs : [], ({ interval, cost }) => interval.present.times(cost))));
  return model;
}

/** The first start of a task behind those that are placed, none of which starts later. */
function firstStart({ changeover, pause, capacity }, placed, task, mode) {
  const earlier = task.after && placed.find(({ k }) => k === task.after.other);
  const last = mode.machine < 0 ? undefined : placed.findLast(({ machine }) => machine === mode.machine);
  const free = last ? last.end + changeover[last.kind][task.kind] : 0;
  let start = Math.max(task.release, placed.at(-1)?.start ?? 0, free, earlier ? earlier.end + task.after.lag : 0);
  const meetsPause = () =>
    pause && mode.machine === 0 && start < pause.start + pause.length && pause.start < start + mode.length;
  const load = () => placed.reduce((total, { end, height }) => total + (end > start ? height : 0), task.height);
  while (meetsPause() || load() > capacity) start++;
  return start;
}

/** No delay lowers a cost, so some order of the starts, with each as early as it can be, is best. */
export function optimumOfShop(shop, placed = []) {
  const { tasks, goal, isPriced } = shop;
  if (placed.length === tasks.length) {
    const costs = placed.map(({ end, due, weight }) => weight * (goal === "flow" ? end : Math.max(0, end - due)));
    const time = goal === "makespan" ? Math.max(...placed.map(({ end }) => end)) : costs.reduce((a, b) => a + b);
    return { objective: placed.reduce((total, { cost }) => total + (isPriced ? cost : 0), time), placed };
  }
  const isPlaced = (task) => placed.some(({ k }) => k === task);
  let best = { objective: Infinity };
  for (const [k, task] of tasks.entries()) {
    if (isPlaced(k) || (task.after && !isPlaced(task.after.other))) continue;
    for (const [m, mode] of task.modes.entries()) {
      const start = firstStart(shop, placed, task, mode);
      const { height, kind, due, weight } = task;
      const booking = {
        k,
        m,
        start,
        end: start + mode.length,
        machine: mode.machine,
        cost: mode.cost,
        height,
        kind,
        due,
        weight,
      };
      const found = optimumOfShop(shop, [...placed, booking]);
      if (found.objective < best.objective) best = found;
    }
  }
  return best;
}

/** A schedule as the values of the model's variables, by name. */
export function pointOfShop({ tasks, pause }, placed) {
  const parts = (name, start, length, present = 1) =>
    Object.entries({ start, end: start + length, length, present }).map(([part, value]) => [`${name}.${part}`, value]);
  const ofTasks = placed.flatMap(({ k, m, start, end }) => [
    ...parts(`task${k}`, start, end - start),
    ...(tasks[k].modes.length > 1
      ? [...parts(`run${k}_${m}`, start, end - start), ...parts(`run${k}_${1 - m}`, 0, 0, 0)]
      : []),
  ]);
  return Object.fromEntries([...ofTasks, ...(pause ? parts("pause", pause.start, pause.length) : [])]);
}

/** A continuous variable in a nonlinear term sends a model to the MILP. */
export function withContinuous(model) {
  model.subjectTo("kink", abs(model.var("spare", { lower: -1.5, upper: 1.5 })).le(1));
  return model;
}
