// Models that are algebra around a function. Each is solved twice: with the function as a formula, which sppa proves,
// and with the same formula as a black box.

const PERIODS = `set T := 1..24;
param price{t in T} := 40 + 25 * sin(t / 3.8 - 2) + 8 * sin(t * 1.3);
param demand{t in T} := 55 + 30 * sin(t / 3.8 - 1.7) + 6 * cos(t * 2.1);`;

/** `functions` are formulas by signature, in what the modeling language and JavaScript have in common. */
export const GREY_BOXES = [
  {
    name: "chiller",
    budget: 300,
    functions: {
      "power(q, temp)": "4 + 0.12 * q + 0.0022 * q * q * exp(0.05 * (12 - temp)) + 0.06 * (temp - 7) * (temp - 7)",
    },
    text: `${PERIODS}
      var q{T} >= 10, <= 100; var temp{T} >= 4, <= 14; var store{0..24} >= 0, <= 150;
      minimize cost: sum{t in T} price[t] * power(q[t], temp[t]);
      s.t. balance{t in T}: store[t] = 0.98 * store[t - 1] + q[t] - demand[t];
      s.t. cycle: store[0] = store[24];`,
  },
  {
    name: "commitment",
    budget: 300,
    functions: {
      "fuel(p, air)":
        "9 + 0.5 * p + 0.004 * p * p + 30 * (air - 1.1 - 0.002 * p) * (air - 1.1 - 0.002 * p) + 2 * exp(-2 * air)",
    },
    text: `${PERIODS}
      var on{T} binary; var p{T} >= 0, <= 100; var air{T} >= 0.8, <= 1.6; var buy{T} >= 0; var start{T} >= 0; var burnt{T} >= 0;
      minimize cost: sum{t in T} (35 * burnt[t] + price[t] * buy[t] + 150 * start[t]);
      s.t. meet{t in T}: p[t] + buy[t] >= demand[t];
      s.t. least{t in T}: p[t] >= 30 * on[t];
      s.t. most{t in T}: p[t] <= 100 * on[t];
      s.t. burn{t in T}: burnt[t] >= fuel(p[t], air[t]) - 30 * (1 - on[t]);
      s.t. starts{t in 2..24}: start[t] >= on[t] - on[t - 1];`,
  },
  {
    name: "hydro",
    budget: 300,
    functions: { "power(q, level)": "sqrt(level + 40) * q * (1 - 0.004 * q) / 10" },
    text: `${PERIODS}
      var q{T} >= 0, <= 80; var level{0..24} >= 20, <= 200;
      maximize revenue: sum{t in T} price[t] * power(q[t], level[t]);
      s.t. balance{t in T}: level[t] = level[t - 1] + 0.25 * (35 - q[t]);
      s.t. first: level[0] = 120; s.t. last: level[24] >= 120;`,
  },
  {
    name: "demand",
    budget: 300,
    functions: { "heat(gas, flow)": "14 * sqrt(gas + 1) * log(1 + flow) + 0.2 * gas" },
    text: `${PERIODS}
      var gas{T} >= 0, <= 30; var flow{T} >= 0.5, <= 8;
      minimize cost: sum{t in T} (30 * gas[t] + price[t] * flow[t]);
      s.t. meet{t in T}: heat(gas[t], flow[t]) = demand[t];
      s.t. ramp{t in 2..24}: -3 <= gas[t] - gas[t - 1] <= 3;`,
  },
  {
    name: "state",
    budget: 300,
    functions: { "warming(u, temp)": "3 * log(1 + u) - 0.1 * (temp - 5) - 0.002 * temp * temp" },
    text: `${PERIODS}
      var u{T} >= 0, <= 6; var temp{0..24} >= 18, <= 26;
      minimize cost: sum{t in T} price[t] * u[t];
      s.t. first: temp[0] = 20;
      s.t. step{t in T}: temp[t] = temp[t - 1] + warming(u[t], temp[t - 1]);`,
  },
  {
    name: "valves",
    budget: 200,
    functions: { "cost(p)": "0.01 * p * p + 2 * p + 12 * sin(0.25 * p)" },
    text: `${PERIODS}
      var p{T} >= 10, <= 100; var buy{T} >= 0;
      minimize total: sum{t in T} (cost(p[t]) + price[t] * buy[t] / 12);
      s.t. meet{t in T}: p[t] + buy[t] >= demand[t];`,
  },
  {
    name: "calibration",
    budget: 400,
    functions: { "response(a, b, t)": "a * (1 - exp(-b * t))" },
    text: `param seen{t in 1..8} := 5 * (1 - exp(-0.4 * t)) + 0.2 * sin(3 * t);
      var a >= 1, <= 10; var b >= 0.05, <= 1.5;
      minimize error: sum{t in 1..8} (response(a, b, t) - seen[t])^2;`,
  },
  {
    name: "series",
    budget: 150,
    functions: {
      "first(x, y)": "x * exp(-0.3 * y) + sqrt(y)",
      "second(u, z)": "(u - 2) * (u - 2) + z * z / u + sin(z)",
    },
    text: `var x >= 1, <= 4; var y >= 0.1, <= 3; var z >= -2, <= 2;
      minimize total: second(first(x, y), z) + 0.1 * x * x + 0.3 * y;`,
  },
  {
    name: "blend",
    budget: 150,
    functions: {
      "loss(a, b, c, d, e, f)":
        "exp(a - b) + 3 * (c - 0.3) * (c - 0.3) + d * d + 2 * e * e + exp(2 * f) - a * c + 4 * b * b",
    },
    text: `var x{1..6} >= 0, <= 1; var use{1..6} binary;
      minimize total: loss(x[1], x[2], x[3], x[4], x[5], x[6]) + 0.02 * sum{i in 1..6} use[i];
      s.t. whole: sum{i in 1..6} x[i] = 1;
      s.t. grade: sum{i in 1..6} i * x[i] = 3.2;
      s.t. used{i in 1..6}: use[i] = 0 ==> x[i] = 0;`,
  },
  {
    name: "units",
    budget: 200,
    functions: {
      "draw(n, speed)": "n * (2 + speed * speed * speed) + 0.3 * n * n * speed",
      "output(n, speed)": "12 * speed * n / (1 + 0.08 * n)",
    },
    text: `${PERIODS}
      var n{1..6} integer >= 1, <= 6; var speed{1..6} >= 0.5, <= 2;
      minimize cost: sum{t in 1..6} price[4 * t] * draw(n[t], speed[t]);
      s.t. meet{t in 1..6}: output(n[t], speed[t]) >= demand[4 * t];`,
  },
];

const partsOf = (signature) => signature.match(/^(\w+)\((.*)\)$/).slice(1);

export function asAlgebra({ functions, text }) {
  return (
    Object.entries(functions)
      .map(([signature, formula]) => `function ${signature} := ${formula};\n`)
      .join("") + text
  );
}

/** The model's text, and the functions that it declares. */
export function asBlackBoxes({ functions, text }) {
  const compiled = Object.entries(functions).map(([signature, formula]) => {
    const [name, parameters] = partsOf(signature);
    return [name, new Function(parameters, `const { sin, exp, log, sqrt } = Math; return ${formula};`)];
  });
  const declarations = Object.keys(functions).map((signature) => `function ${signature};\n`);
  return { text: declarations.join("") + text, functions: Object.fromEntries(compiled) };
}
