// Generated shops. Each job visits every machine once, in an order of its own, for 1 to 99 units of time.

const COMMON = `
param jobs; param machines;
set J := 1..jobs; set M := 1..machines;
param time{J, M} := floor(Uniform(1, 100));
param draw{J, M} := Uniform01();
param machine{j in J, k in M} := 1 + sum{other in M: draw[j,other] < draw[j,k]} 1;
param horizon := sum{j in J, k in M} (time[j,k] + 40);
`;
const TASKS = "interval task{j in J, k in M} in 0..horizon, length time[j,k];";
const IN_ORDER = "s.t. in_order{j in J, k in 2..machines}: task[j,k-1].end <= task[j,k].start;";
const ON_MACHINE = "{j in J, k in M: machine[j,k] = m}";
const ONE_AT_A_TIME = `s.t. busy{m in M}: no_overlap(${ON_MACHINE} task[j,k]);`;
const MAKESPAN = "minimize makespan: max{j in J} task[j,machines].end;";

const STATEMENTS = {
  shop: [TASKS, IN_ORDER, ONE_AT_A_TIME, MAKESPAN],
  tardiness: [
    TASKS,
    IN_ORDER,
    ONE_AT_A_TIME,
    "minimize late: sum{j in J} (1 + j mod 3) * max(0, task[j,machines].end - floor(1.3 * sum{k in M} time[j,k]));",
  ],
  changeovers: [
    TASKS,
    IN_ORDER,
    "param setup{a in 0..4, b in 0..4} := if a = b then 0 else floor(Uniform(5, 40));",
    `s.t. busy{m in M}: no_overlap(${ON_MACHINE} (task[j,k], j mod 5), setup);`,
    MAKESPAN,
  ],
  blocking: [TASKS.replace(/;$/, "..horizon;"), IN_ORDER.replace("<=", "="), ONE_AT_A_TIME, MAKESPAN],
  flexible: [
    "interval task{J, M} in 0..horizon;",
    "interval run{j in J, k in M, way in 0..1} in 0..horizon, length time[j,k] + 10 * way, optional;",
    IN_ORDER,
    "s.t. one_way{j in J, k in M}: alternative(task[j,k], {way in 0..1} run[j,k,way]);",
    `s.t. busy{m in M}: no_overlap({j in J, k in M, way in 0..1: 1 + (machine[j,k] + way) mod machines = m} run[j,k,way]);`,
    MAKESPAN,
  ],
  project: [
    TASKS,
    IN_ORDER,
    `s.t. crew{m in M}: cumulative(10, ${ON_MACHINE} (task[j,k], 2 + (j + k) mod 6));`,
    MAKESPAN,
  ],
};

/** `sizes` are pairs of the numbers of jobs and of machines. */
export function shopModels(sizes) {
  return Object.entries(STATEMENTS).flatMap(([kind, statements]) =>
    sizes.map(([jobs, machines]) => ({
      name: `${kind}-${jobs}x${machines}`,
      text: `${COMMON}${statements.join("\n")}\ndata; param jobs := ${jobs}; param machines := ${machines};\n`,
    })),
  );
}
