import type { Pacer } from "../problem/pacer.js";

/**
 * An elimination order that keeps a sparse symmetric factorization sparse: always the node of least degree.
 * `neighbours` is used up. Nodes joined to much of the graph go last, since updating them would cost quadratic time.
 */
export function minimumDegreeOrder(neighbours: number[][], pacer: Pacer): Int32Array {
  const size = neighbours.length;
  const crowded = Math.max(200, 10 * Math.sqrt(size));
  const done = Uint8Array.from(neighbours, (list) => +(list.length > crowded));
  const last = [...done.keys()].filter((node) => done[node]);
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
  for (let degree = 0; order.length + last.length < size; ) {
    const node = byDegree[degree]?.pop();
    if (node === undefined) degree++;
    if (node === undefined || done[node] || neighbours[node].length !== degree) continue;
    const clique = neighbours[node];
    done[node] = 1;
    order.push(node);
    if (order.length + last.length + clique.length === size) {
      for (const other of clique) order.push(other);
      break;
    }
    for (const other of clique) {
      const list = neighbours[other];
      list[list.indexOf(node)] = list[list.length - 1];
      list.pop();
      seen[other] = ++stamp;
      for (const member of list) seen[member] = stamp;
      for (const member of clique) if (seen[member] !== stamp) list.push(member);
      file(other);
      pacer.did(list.length + clique.length);
      degree = Math.min(degree, list.length);
    }
  }
  return Int32Array.from([...order, ...last]);
}
