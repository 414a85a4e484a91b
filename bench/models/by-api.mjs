// The three models of this folder, built by calls.
const range = (from, to) => Array.from({ length: to - from + 1 }, (_, k) => from + k);

export function median({ Model, sum }, n) {
  const m = new Model();
  const [sites, clients] = [range(1, n), range(1, 2 * n)];
  const open = m.vars("open", [sites], { binary: true });
  const serve = m.vars("serve", [clients, sites], { lower: 0 });
  m.minimize(
    sum(clients, (c) => sum(sites, (s) => serve.at(c, s).times(1 + ((37 * c + 101 * s) % 97)))),
    "travel",
  );
  m.subjectTo("served", [clients], (c) => sum(sites, (s) => serve.at(c, s)).eq(1));
  m.subjectTo("only_open", [clients, sites], (c, s) => serve.at(c, s).le(open.at(s)));
  m.subjectTo("budget", sum(open).le(10));
  return m;
}

export function heat({ Model, sum }, n) {
  const m = new Model();
  const [dx, dt, cells, steps] = [1 / n, 1.58 / n, range(0, n), range(1, n)];
  const y = m.vars("y", [cells, cells], { lower: 0, upper: 1 });
  const u = m.vars("u", [steps], { lower: -1, upper: 1 });
  const bend = (i, j) =>
    y
      .at(i, j - 1)
      .minus(y.at(i, j).times(2))
      .plus(y.at(i, j + 1));
  m.maximize(
    sum(cells, (j) => y.at(n, j)),
    "warmth",
  );
  m.subjectTo("flow", [range(0, n - 1), range(1, n - 1)], (i, j) =>
    y
      .at(i + 1, j)
      .minus(y.at(i, j))
      .div(dt)
      .eq(
        bend(i, j)
          .plus(bend(i + 1, j))
          .times(0.5)
          .div(dx ** 2),
      ),
  );
  m.subjectTo("left", [steps], (i) => y.at(i, 2).minus(y.at(i, 1).times(4)).plus(y.at(i, 0).times(3)).eq(0));
  m.subjectTo("right", [steps], (i) =>
    y
      .at(i, n - 2)
      .minus(y.at(i, n - 1).times(4))
      .plus(y.at(i, n).times(3))
      .div(2 * dx)
      .eq(u.at(i).minus(y.at(i, n))),
  );
  return m;
}

export function network({ Model, sum }, n) {
  const m = new Model();
  const [nodes, goods] = [range(0, 10 * n - 1), range(1, 10)];
  const arcs = nodes.flatMap((i) => range(1, 5).map((k) => [i, (i + k ** 3) % (10 * n)]));
  const [heads, tails] = [nodes.map(() => []), nodes.map(() => [])];
  for (const [i, j] of arcs) {
    heads[i].push(j);
    tails[j].push(i);
  }
  const flow = m.vars("flow", [arcs, goods], { lower: 0 });
  m.minimize(
    sum(arcs, ([i, j]) => sum(goods, (g) => flow.at(i, j, g).times(1 + ((i + 3 * j + g) % 7)))),
    "haul",
  );
  m.subjectTo("balance", [nodes, goods], (v, g) =>
    sum(heads[v], (j) => flow.at(v, j, g))
      .minus(sum(tails[v], (i) => flow.at(i, v, g)))
      .eq(+(v === g) - +(v === 5 * n + g)),
  );
  m.subjectTo("capacity", [arcs], (i, j) => sum(goods, (g) => flow.at(i, j, g)).le(3));
  return m;
}
