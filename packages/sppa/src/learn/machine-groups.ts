/** Machines that can stand in for each other are together a pool, which must have room for all their work whoever does it. */
import {
  type Alternative,
  type DiscreteProblem,
  isRuledOut,
  isSure,
  type Literal,
  type Pool,
  type Shifted,
  type Task,
  TRUE,
  ZERO_VIEW,
} from "../problem/discrete.js";

const ONE: Shifted = { view: ZERO_VIEW, offset: 1 };

function keyOf({ view, offset }: Shifted, busy: Literal): string {
  return `${view}+${offset} ${busy.view}>${busy.bound}`;
}

export function asPool(tasks: readonly Task[], machines: number): Pool {
  return { tasks, heights: tasks.map(() => ONE), capacity: { view: ZERO_VIEW, offset: machines } };
}

export function machineGroups({ machines, alternatives, low }: DiscreteProblem): Pool[] {
  const placeOf = new Map(
    machines.flatMap(({ tasks }, machine) => tasks.map((task) => [keyOf(task.start, task.busy), { machine, task }])),
  );
  const machinesOf = ({ start, modes }: Alternative): (number | undefined)[] =>
    modes
      .filter(({ chosen }) => !isRuledOut(low, chosen))
      .map(({ chosen, length }) => {
        const place = placeOf.get(keyOf(start, chosen));
        return place?.task.length.view === ZERO_VIEW && place.task.length.offset === length ? place.machine : undefined;
      });
  const groupOf = machines.map((_, machine) => new Set([machine]));
  const choices = alternatives.map((alternative) => ({ alternative, options: machinesOf(alternative) }));
  const covered = choices.filter(({ options }) => options.length > 0 && !options.includes(undefined));
  for (const { options } of covered) {
    const [group, ...others] = options.map((machine) => groupOf[machine as number]);
    for (const machine of others.flatMap((other) => (other === group ? [] : [...other])))
      groupOf[machine] = group.add(machine);
  }
  return [...new Set(groupOf)]
    .filter(({ size }) => size > 1)
    .map((group) => {
      const bound = [...group].flatMap((machine) => machines[machine].tasks.filter(({ busy }) => isSure(low, busy)));
      const free = covered
        .filter(({ options }) => group.has(options[0] as number))
        .map(({ alternative: { start, end, length } }) => ({ start, end, length, busy: TRUE }));
      // Tasks with one start may be one and the same.
      const tasks: Task[] = [...new Map([...bound, ...free].map((task) => [keyOf(task.start, TRUE), task])).values()];
      return asPool(tasks, group.size);
    });
}
