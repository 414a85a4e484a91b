import { type Form, formOf } from "../problem/form.js";
import type { Pacer } from "../problem/pacer.js";
import type { Box, Problem, Term } from "../problem/problem.js";
import { columnsToLift, isPinned } from "./lifted-columns.js";
import { Tape } from "./tape.js";

/** The tape of a problem in a box, with the nodes of its objective and of the rows that vary. */
export interface Recording {
  readonly tape: Tape;
  readonly objectiveNode: number;
  readonly rowNodes: Int32Array;
  /** For each of those rows: the index of the problem's row, or the number of those plus the lifted column it defines. */
  readonly sources: Int32Array;
  /** By column. */
  readonly isLifted: Uint8Array;
  readonly isVariable: Uint8Array;
}

/** Those of `terms` that are outputs, from `outputsFrom` on, or that one reads. Marks the nodes read in `isRead`. */
function neededTerms(terms: readonly Term[], outputsFrom: number, isRead: Uint8Array): Term[] {
  isRead.fill(1, outputsFrom);
  for (let t = terms.length - 1; t >= 0; t--) {
    const { column, args } = terms[t];
    if (isRead[column]) for (let k = 0; k < args.length; k++) isRead[args[k]] = 1;
  }
  return terms.filter(({ column }) => isRead[column] === 1);
}

/** `inPlay` marks the rows to record. */
export function record(problem: Problem, box: Box, inPlay: Uint8Array, pacer: Pacer): Recording {
  const { size, rows, termOf } = problem;
  const isLifted = columnsToLift(problem, box, pacer);
  let nodeCount = size;
  // The term of a lifted column gets a node of its own, which an equation ties to the column.
  const terms = problem.terms.map((term) => (isLifted[term.column] ? { ...term, column: nodeCount++ } : term));
  const objectiveNode = nodeCount;
  const sources: number[] = [];
  const addOutput = (form: Form): void => {
    terms.push({ kind: "sum", form, args: form.columns, column: nodeCount++ });
  };
  addOutput(problem.objective);
  for (let column = 0, node = size; column < size; column++) {
    if (!isLifted[column]) continue;
    addOutput(formOf([column, node++], [-1, 1]));
    sources.push(rows.length + column);
  }
  for (let row = 0; row < rows.length; row++) {
    if (!inPlay[row]) continue;
    addOutput(rows[row].form);
    sources.push(row);
  }
  const isRead = new Uint8Array(nodeCount);
  const needed = neededTerms(terms, size, isRead);
  const isVariable = new Uint8Array(size);
  const variables: number[] = [];
  for (let column = 0; column < size; column++) {
    if (!isRead[column] || (termOf[column] && !isLifted[column]) || isPinned(box, column)) continue;
    isVariable[column] = 1;
    variables.push(column);
  }
  const tape = new Tape(nodeCount, variables, needed, pacer);
  const rowNodes = new Int32Array(sources.length)
    .map((_, k) => objectiveNode + 1 + k)
    .filter((node) => tape.gradientEnd[node] > tape.gradientStart[node]);
  const varying = rowNodes.map((node) => sources[node - objectiveNode - 1]);
  return { tape, objectiveNode, rowNodes, sources: varying, isLifted, isVariable };
}
