/**
 * Nonserial dynamic programming (Bertelè and Brioschi, 1972) for a problem of choices alone. The parts of the objective
 * that read one choice are summed in a table, and minimized over its options. That leaves a table over its neighbours.
 * Where few choices meet at a time, as along a chain or on a narrow grid, this is exact and needs no search.
 */
import TinyQueue from "tinyqueue";
import type { Choices } from "../heuristics/polynomial/choices.js";
import { evaluateTerms } from "../problem/problem.js";
import { ROUNDING_PER_SUMMAND } from "../problem/tolerances.js";
import type { Step } from "../verify/ledger.js";
import type { Workspace } from "../verify/workspace.js";

const ELIMINATION: Step = { name: "dynamic programming", evidence: "certified" };
/** The most numbers in all tables, and the most additions: about a second. */
const MOST_CELLS = 2e7;
const MOST_ADDITIONS = 4e8;

/** A number for each way to take the choices of `scope`. The option of the first changes fastest. */
interface Table {
  readonly scope: readonly number[];
  readonly cells: Float64Array;
}

/** A choice, with the choices that it still meets when its turn comes. */
interface Turn {
  readonly choice: number;
  readonly neighbours: readonly number[];
}

function cellsOver(sizes: readonly number[], scope: Iterable<number>): number {
  let cells = 1;
  for (const choice of scope) cells *= sizes[choice];
  return cells;
}

/** The choice with the smallest table goes first. `undefined` if the tables would be too large. */
function planTurns(sizes: readonly number[], scopes: readonly (readonly number[])[]): Turn[] | undefined {
  const met = sizes.map(() => new Set<number>());
  const join = (scope: readonly number[]): void => {
    for (const a of scope) for (const b of scope) if (a !== b) met[a].add(b);
  };
  for (const scope of scopes) join(scope);
  const queue = new TinyQueue(
    met.map((others, choice) => ({ choice, cells: cellsOver(sizes, others) })),
    (a, b) => Math.sign(a.cells - b.cells) || a.choice - b.choice,
  );
  const turns: Turn[] = [];
  const done = new Set<number>();
  let total = 0;
  for (let next = queue.pop(); next; next = queue.pop()) {
    const { choice, cells } = next;
    if (done.has(choice) || cells !== cellsOver(sizes, met[choice])) continue;
    total += cells * sizes[choice];
    if (total > MOST_CELLS) return undefined;
    const neighbours = [...met[choice]];
    turns.push({ choice, neighbours });
    done.add(choice);
    join(neighbours);
    for (const other of neighbours) {
      met[other].delete(choice);
      queue.push({ choice: other, cells: cellsOver(sizes, met[other]) });
    }
  }
  return turns;
}

/** Adds a table to one whose scope holds its own. */
function addTo(sizes: readonly number[], sum: Table, part: Table): void {
  const strides = sum.scope.map((choice) => {
    const place = part.scope.indexOf(choice);
    return place < 0 ? 0 : cellsOver(sizes, part.scope.slice(0, place));
  });
  const counts = sum.scope.map((choice) => sizes[choice]);
  const digits = new Int32Array(counts.length);
  let at = 0;
  for (let cell = 0; cell < sum.cells.length; cell++) {
    sum.cells[cell] += part.cells[at];
    for (let k = 0; k < digits.length; k++) {
      at += strides[k];
      digits[k]++;
      if (digits[k] < counts[k]) break;
      at -= strides[k] * counts[k];
      digits[k] = 0;
    }
  }
}

function cellAt(sizes: readonly number[], scope: readonly number[], taken: ArrayLike<number>): number {
  return scope.reduceRight((cell, choice) => cell * sizes[choice] + taken[choice], 0);
}

function tablesOf({ options, monomials }: Choices, sizes: readonly number[]): Table[] | undefined {
  const choiceOf = new Map(options.flatMap((listed, choice) => listed.map((option) => [option, choice])));
  const scopes = monomials.map(({ factors }) => factors.map((factor) => choiceOf.get(factor) as number));
  if (scopes.reduce((total, scope) => total + cellsOver(sizes, scope), 0) > MOST_CELLS) return undefined;
  const taken = new Int32Array(options.length);
  return monomials.map(({ weight, factors }, m) => {
    const scope = scopes[m];
    const cells = new Float64Array(cellsOver(sizes, scope));
    for (const [k, choice] of scope.entries()) taken[choice] = options[choice].indexOf(factors[k]);
    cells[cellAt(sizes, scope, taken)] = weight;
    return { scope, cells };
  });
}

/** The least cell for each way to take all but the first choice, and the option that gives it. */
function minimizeFirst({ scope, cells }: Table, size: number): { rest: Table; best: Int32Array } {
  const least = new Float64Array(cells.length / size);
  const best = new Int32Array(least.length);
  for (let cell = 0; cell < least.length; cell++) {
    for (let option = 1; option < size; option++)
      if (cells[cell * size + option] < cells[cell * size + best[cell]]) best[cell] = option;
    least[cell] = cells[cell * size + best[cell]];
  }
  return { rest: { scope: scope.slice(1), cells: least }, best };
}

/** Gives the ledger the optimum and its proof, unless the tables would be too large. */
export function eliminateChoices(search: Workspace, choices: Choices): void {
  const { problem, run } = search;
  const sizes = choices.options.map((listed) => listed.length);
  const tables = tablesOf(choices, sizes);
  const turns =
    tables &&
    planTurns(
      sizes,
      tables.map(({ scope }) => scope),
    );
  if (!turns) return;
  const turnOf = new Map(turns.map(({ choice }, turn) => [choice, turn]));
  // A table waits for the first of its choices, and a number for the end.
  const buckets = Array.from({ length: turns.length + 1 }, (): Table[] => []);
  const file = (table: Table): number =>
    buckets[Math.min(turns.length, ...table.scope.map((choice) => turnOf.get(choice) as number))].push(table);
  for (const table of tables) file(table);
  const additionsOf = ({ choice, neighbours }: Turn, turn: number): number =>
    (1 + buckets[turn].length) * sizes[choice] * cellsOver(sizes, neighbours);
  if (turns.map(additionsOf).reduce((a, b) => a + b, 0) > MOST_ADDITIONS) return;

  const bests = turns.map(({ choice, neighbours }, turn) => {
    const scope = [choice, ...neighbours];
    const sum = { scope, cells: new Float64Array(cellsOver(sizes, scope)) };
    for (const table of buckets[turn]) {
      run.checkpoint();
      addTo(sizes, sum, table);
    }
    const { rest, best } = minimizeFirst(sum, sizes[choice]);
    file(rest);
    return best;
  });
  const taken = new Int32Array(sizes.length);
  const values = new Float64Array(problem.size);
  for (const [turn, { choice, neighbours }] of [...turns.entries()].reverse()) {
    taken[choice] = bests[turn][cellAt(sizes, neighbours, taken)];
    const option = choices.options[choice][taken[choice]];
    if (option !== choices.none) values[option] = 1;
  }
  evaluateTerms(problem.terms, values);
  search.offer(values);
  const least = buckets[turns.length].reduce((total, { cells }) => total + cells[0], 0);
  const size = choices.monomials.reduce((total, { weight }) => total + Math.abs(weight), 0);
  run.ledger.raiseBound(ELIMINATION, least - ROUNDING_PER_SUMMAND * (tables.length + turns.length) * size);
}
