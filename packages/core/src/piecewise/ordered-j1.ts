/**
 * Orders the simplices of J1 so that each starts at the vertex where the one before it ends.
 *
 * Every simplex runs along its cell's diagonal, from an all-even grid point to an all-odd one. The diagonals form a
 * connected graph, and from two dimensions up each occurs d! times, an even number. So the graph has an Euler tour,
 * which Hierholzer's method finds.
 */
type Simplex = readonly number[];

export function chainJ1(simplices: readonly Simplex[]): Simplex[] {
  const leaving = new Map<number, number[]>();
  for (const [s, simplex] of simplices.entries()) {
    for (const end of [simplex[0], simplex[simplex.length - 1]])
      leaving
        .set(end, leaving.get(end) ?? [])
        .get(end)
        ?.push(s);
  }
  const used = new Uint8Array(simplices.length);
  const trail: Simplex[] = [];
  const tour: Simplex[] = [];
  while (tour.length < simplices.length) {
    const at = trail.at(-1)?.at(-1) ?? simplices[0][0];
    const next = leaving.get(at)?.pop();
    if (next === undefined) tour.push(trail.pop() as Simplex);
    else if (!used[next]) trail.push(simplices[next][0] === at ? simplices[next] : simplices[next].toReversed());
    if (next !== undefined) used[next] = 1;
  }
  return tour.reverse();
}
