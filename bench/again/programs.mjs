// Linear programs of about 2,000 columns, as text and from the builder. Their first rows have `limit` as the right side.
const upTo = (count) => Array.from({ length: count }, (_, k) => k + 1);

/** A whole number below `range` that looks random, and the same formula for a model's text. */
const scattered = (i, j, range) => (i * i * 31 + j * j * 17 + i * j * 7) % range;
const scatteredText = (i, j, range) => `((${i} * ${i} * 31 + ${j} * ${j} * 17 + ${i} * ${j} * 7) mod ${range})`;

const SITES = 45;
const transport = {
  name: "transport",
  limits: SITES,
  usual: 130,
  text: `set I := 1..${SITES};
    param limit {I} default 130;
    var ship {I, I} >= 0;
    s.t. supply {i in I}: sum {j in I} ship[i, j] <= limit[i];
    s.t. demand {j in I}: sum {i in I} ship[i, j] >= 100;
    minimize goal: sum {i in I, j in I} (10 + ${scatteredText("i", "j", 97)}) * ship[i, j];`,
  build({ Model, sum }) {
    const sites = upTo(SITES);
    const m = new Model();
    const limit = m.params("limit", [sites], () => 130);
    const ship = m.vars("ship", [sites, sites], { lower: 0 });
    m.subjectTo("supply", [sites], (i) => sum(sites, (j) => ship.at(i, j)).le(limit.at(i)));
    m.subjectTo("demand", [sites], (j) => sum(sites, (i) => ship.at(i, j)).ge(100));
    m.minimize(sum(sites, (i) => sum(sites, (j) => ship.at(i, j).times(10 + scattered(i, j, 97)))));
    return m;
  },
};

const PRODUCTS = 25;
const WEEKS = 27;
const production = {
  name: "production",
  limits: WEEKS,
  usual: 2000,
  text: `set P := 1..${PRODUCTS}; set T := 1..${WEEKS};
    param limit {T} default 2000;
    var make {P, T} >= 0;
    var stock {P, T} >= 0;
    var sell {p in P, t in T} >= 0, <= 20 + ${scatteredText("p", "t", 61)};
    s.t. hours {t in T}: sum {p in P} (1 + p / 10) * make[p, t] <= limit[t];
    s.t. balance {p in P, t in T}: make[p, t] + (if t > 1 then stock[p, t - 1]) = sell[p, t] + stock[p, t];
    maximize goal: sum {p in P, t in T} ((20 + ${scatteredText("t", "p", 23)}) * sell[p, t] - 10 * make[p, t] - 1.5 * stock[p, t]);`,
  build({ Model, sum }) {
    const [products, weeks] = [upTo(PRODUCTS), upTo(WEEKS)];
    const m = new Model();
    const limit = m.params("limit", [weeks], () => 2000);
    const make = m.vars("make", [products, weeks], { lower: 0 });
    const stock = m.vars("stock", [products, weeks], { lower: 0 });
    const sell = m.vars("sell", [products, weeks], (p, t) => ({ lower: 0, upper: 20 + scattered(p, t, 61) }));
    m.subjectTo("hours", [weeks], (t) => sum(products, (p) => make.at(p, t).times(1 + p / 10)).le(limit.at(t)));
    m.subjectTo("balance", [products, weeks], (p, t) =>
      make
        .at(p, t)
        .plus(t > 1 ? stock.at(p, t - 1) : 0)
        .eq(sell.at(p, t).plus(stock.at(p, t))),
    );
    const margin = (p, t) =>
      sell
        .at(p, t)
        .times(20 + scattered(t, p, 23))
        .minus(make.at(p, t).times(10))
        .minus(stock.at(p, t).times(1.5));
    m.maximize(sum(products, (p) => sum(weeks, (t) => margin(p, t))));
    return m;
  },
};

const USES = 2000;
const RESOURCES = 200;
/** Each use draws on a few resources, which ties the rows together, so a change takes more pivots than in a network. */
const resourcesOf = (use) => [...new Set(upTo(5).map((k) => 1 + (scattered(use, k * 13, 997) % RESOURCES)))];
const packing = {
  name: "packing",
  limits: RESOURCES,
  usual: 100,
  text: `set U := 1..${USES}; set R := 1..${RESOURCES};
    set DRAWS := setof {u in U, k in 1..5} (1 + ${scatteredText("u", "(k * 13)", 997)} mod ${RESOURCES}, u);
    param limit {R} default 100;
    var level {U} >= 0, <= 10;
    s.t. resource {r in R}: sum {(r, u) in DRAWS} (1 + ${scatteredText("r", "u", 19)} / 10) * level[u] <= limit[r];
    maximize goal: sum {u in U} (50 + ${scatteredText("u", "3", 29)}) * level[u];`,
  build({ Model, sum }) {
    const [uses, resources] = [upTo(USES), upTo(RESOURCES)];
    const m = new Model();
    const limit = m.params("limit", [resources], () => 100);
    const level = m.vars("level", [uses], { lower: 0, upper: 10 });
    const drawn = (r) =>
      sum(
        uses.filter((u) => resourcesOf(u).includes(r)),
        (u) => level.at(u).times(1 + scattered(r, u, 19) / 10),
      );
    m.subjectTo("resource", [resources], (r) => drawn(r).le(limit.at(r)));
    m.maximize(sum(uses, (u) => level.at(u).times(50 + scattered(u, 3, 29))));
    return m;
  },
};

export const PROGRAMS = [transport, production, packing];
