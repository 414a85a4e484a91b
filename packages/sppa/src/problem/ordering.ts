import type { Pacer } from "./pacer.js";

/** A node is crowded if it has more neighbours than this, and than this many times the root of the graph's size. */
const CROWDED = { least: 200, perRootOfSize: 10 };

/**
 * An elimination order that keeps a sparse symmetric factorization sparse: always the node of least degree.
 * `neighbours` is used up. Nodes joined to much of the graph go last, since updating them would cost quadratic time.
 */
export function minimumDegreeOrder(neighbours: number[][], pacer: Pacer): Int32Array {
  const size = neighbours.length;
  const crowded = Math.max(CROWDED.least, CROWDED.perRootOfSize * Math.sqrt(size));
  const done = Uint8Array.from(neighbours, (list) => +(list.length > crowded));
  const last = [...done.keys()].filter((node) => done[node]);
  // A node is filed again whenever its degree changes, and its older entries are skipped.
  const byDegree: number[][] = [];
  const file = (node: number): void => {
    byDegree[neighbours[node].length] ??= [];
    byDegree[neighbours[node].length].push(node);
  };
  for (let node = size - 1; node >= 0; node--) {
    if (last.length > 0) neighbours[node] = neighbours[node].filter((other) => !done[other]);
    if (!done[node]) file(node);
  }
  const order: number[] = [];
  const seen = new Int32Array(size);
  let stamp = 0;
  let degree = 0;
  while (order.length + last.length < size) {
    const node = byDegree[degree]?.pop();
    if (node === undefined) {
      degree++;
      continue;
    }
    if (done[node] || neighbours[node].length !== degree) continue;
    const clique = neighbours[node];
    done[node] = 1;
    order.push(node);
    const isAllThatIsLeft = order.length + last.length + clique.length === size;
    if (isAllThatIsLeft) {
      for (const other of clique) order.push(other);
      break;
    }
    // Eliminating the node joins its neighbours to each other.
    for (const other of clique) {
      const list = neighbours[other];
      list[list.indexOf(node)] = list[list.length - 1];
      list.pop();
      stamp++;
      seen[other] = stamp;
      for (const member of list) seen[member] = stamp;
      for (const member of clique) if (seen[member] !== stamp) list.push(member);
      file(other);
      pacer.did(list.length + clique.length);
      degree = Math.min(degree, list.length);
    }
  }
  return Int32Array.from([...order, ...last]);
}
