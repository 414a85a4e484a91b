/** Smooth models of any size, as text. `best` is the optimum of the continuous problem, where that is known. */

/** Power flow on a square mesh of lossy lines, with a generator at every seventh bus. */
const grid = (side) => `
set B := 0..${side * side - 1};
set G := {i in B: i mod 7 = 3};
set L := setof{i in B: i mod ${side} > 0} (i - 1, i) union setof{i in B: i >= ${side}} (i - ${side}, i);
set A := L union setof{(i, j) in L} (j, i);
param load{i in B} := 0.2 + 0.15 * sin(1.7 * i);
param b{(i, j) in A} := 15 + 5 * cos(i + j);
param g{(i, j) in A} := b[i, j] / 8;
var v{B} >= 0.94, <= 1.06, := 1;
var angle{B};
var p{G} >= 0, <= 3;
var q{G} >= -2, <= 2;
var real{A};
var reactive{A};
minimize cost: sum{i in G} ((20 + 10 * sin(i)) * p[i] + 2 * p[i]^2);
s.t. reference: angle[0] = 0;
s.t. real_is{(i, j) in A}: real[i, j] = g[i, j] * v[i]^2
  - v[i] * v[j] * (g[i, j] * cos(angle[i] - angle[j]) - b[i, j] * sin(angle[i] - angle[j]));
s.t. reactive_is{(i, j) in A}: reactive[i, j] = b[i, j] * v[i]^2
  - v[i] * v[j] * (b[i, j] * cos(angle[i] - angle[j]) + g[i, j] * sin(angle[i] - angle[j]));
s.t. heat{(i, j) in A}: real[i, j]^2 + reactive[i, j]^2 <= 0.5;
s.t. real_balance{i in B}: (if i in G then p[i] else 0) - load[i] = sum{(i, j) in A} real[i, j];
s.t. reactive_balance{i in B}: (if i in G then q[i] else 0) - load[i] / 3 = sum{(i, j) in A} reactive[i, j];`;

/** Swings a pendulum from hanging to upright with the least effort, by a motor too weak to lift it at once. */
const pendulum = (steps) => `
param n := ${steps};
param h := 12 / n;
var angle{k in 0..n} := 3.14159 * k / n;
var speed{0..n};
var torque{1..n} >= -0.6, <= 0.6;
minimize effort: h * sum{k in 1..n} torque[k]^2;
s.t. turn{k in 1..n}: angle[k] = angle[k - 1] + h * (speed[k] + speed[k - 1]) / 2;
s.t. push{k in 1..n}: speed[k] = speed[k - 1] + h * (torque[k] - sin((angle[k] + angle[k - 1]) / 2));
s.t. hangs: angle[0] = 0;
s.t. rests: speed[0] = 0;
s.t. stands: angle[n] = 3.14159;
s.t. stays: speed[n] = 0;`;

/** A chain of length 2 sinh 1 between (−1, cosh 1) and (1, cosh 1), which hangs as y = cosh x. */
const chain = (links) => `
param n := ${links};
param link := ${2 * Math.sinh(1)} / n;
var x{k in 0..n} := 2 * k / n - 1;
var y{k in 0..n} := 1 + (2 * k / n - 1)^2 / 3;
minimize energy: link * sum{k in 1..n} (y[k] + y[k - 1]) / 2;
s.t. rigid{k in 1..n}: ((x[k] - x[k - 1]) / link)^2 + ((y[k] - y[k - 1]) / link)^2 = 1;
s.t. across{k in {0, n}}: x[k] = 2 * k / n - 1;
s.t. up{k in {0, n}}: y[k] = ${Math.cosh(1)};`;

/** A soap film on a square frame, pressed up by a dome. */
const film = (side) => `
param n := ${side};
param dome{i in 0..n, j in 0..n} := max(0, 0.4 - 4 * ((i / n - 0.5)^2 + (j / n - 0.4)^2));
var z{i in 0..n, j in 0..n} >= dome[i, j], <= (if i * j * (n - i) * (n - j) = 0 then 0 else 1);
minimize area: sum{i in 1..n, j in 1..n}
  sqrt(1 + n^2 * ((z[i, j] - z[i - 1, j])^2 + (z[i, j] - z[i, j - 1])^2)) / n^2;`;

/** Each has some thousands of variables, times `scale`. */
export function localModels(scale) {
  const along = (count) => Math.ceil(count * scale);
  const across = (count) => Math.ceil(count * Math.sqrt(scale));
  return [
    { name: "grid", text: grid(across(30)) },
    { name: "pendulum", text: pendulum(along(3000)) },
    { name: "chain", text: chain(along(2000)), best: 1 + Math.sinh(2) / 2 },
    { name: "film", text: film(across(80)) },
  ];
}
