// Problems for the search of black boxes: the classical test functions, shifted and rotated, and engineering designs.
// `simulate` gives the objective and then the constraints, which must be at most 0. A problem counts as solved at a
// feasible point whose objective is at most `target`.

const { abs, cos, exp, floor, hypot, max, PI, round, sin, sqrt } = Math;

/** A test function's target is this share of the way from its optimum to its median over the box. */
const SHARE_OF_MEDIAN = 1e-4;
const MEDIAN_DRAWS = 501;
/** A design's target is this share above its optimum. */
const DESIGN_GAP = 1e-3;

const sum = (items, term) => items.reduce((total, item, k) => total + term(item, k), 0);
const product = (items, factor) => items.reduce((total, item, k) => total * factor(item, k), 1);
const dot = (first, second) => sum(first, (entry, k) => entry * second[k]);
const repeated = (count, item) => Array.from({ length: count }, () => item);
/** From 0 at the first axis to 1 at the last. */
const along = (z, k) => k / (z.length - 1);
const real = (lower, upper) => [lower, upper, false];
const whole = (lower, upper) => [lower, upper, true];

/** Park and Miller's generator. */
function seededRandom(seed) {
  const modulus = 2 ** 31 - 1;
  let state = 1 + ((seed >>> 0) % (modulus - 1));
  const next = () => {
    state = (state * 48271) % modulus;
    return state / modulus;
  };
  // The first number is small if the seed is.
  next();
  return next;
}

function seedOf(name) {
  return [...name].reduce((seed, letter) => (Math.imul(seed, 31) + letter.charCodeAt(0)) | 0, 0);
}

/** The rows of an orthogonal matrix, by Gram and Schmidt's method. */
function rotation(size, random) {
  const rows = [];
  while (rows.length < size) {
    let row = Array.from({ length: size }, () => random() - 0.5);
    for (const other of rows) {
      const overlap = dot(row, other);
      row = row.map((entry, k) => entry - overlap * other[k]);
    }
    const length = hypot(...row);
    rows.push(row.map((entry) => entry / length));
  }
  return rows;
}

function testFunction(name, variables, objective, optimum) {
  const random = seededRandom(seedOf(name));
  const draw = ([lower, upper, isInteger]) =>
    isInteger ? lower + floor(random() * (upper - lower + 1)) : lower + random() * (upper - lower);
  const values = Array.from({ length: MEDIAN_DRAWS }, () => objective(variables.map(draw))).sort((a, b) => a - b);
  const target = optimum + SHARE_OF_MEDIAN * (values[MEDIAN_DRAWS >> 1] - optimum);
  return { name, variables, simulate: (x) => [objective(Array.from(x))], optimum, target };
}

/** A shape whose least value is 0 at the origin, moved within [−5, 5]ⁿ. Every `integerEvery`-th axis is whole. */
function shifted(family, shape, size, { isRotated = false, integerEvery = Infinity } = {}) {
  const name = `${family}-${size}${isRotated ? "r" : ""}${integerEvery < Infinity ? "i" : ""}`;
  const random = seededRandom(seedOf(name) + 1);
  const variables = Array.from({ length: size }, (_, k) => [-5, 5, (k + 1) % integerEvery === 0]);
  const centre = variables.map(([, , isInteger]) => (isInteger ? round : Number)(7 * random() - 3.5));
  const rows = isRotated ? rotation(size, random) : undefined;
  const objective = (x) => {
    const offset = x.map((value, k) => value - centre[k]);
    return shape(rows ? rows.map((row) => dot(row, offset)) : offset);
  };
  return testFunction(name, variables, objective, 0);
}

function design(name, variables, optimum, outputs) {
  return { name, variables, simulate: (x) => outputs(...x), optimum, target: optimum + DESIGN_GAP * abs(optimum) };
}

/** Small smooth irregularities, which keep a function from being an exact quadratic. */
function wavy(value) {
  const logarithm = Math.log(abs(value) || 1);
  return value * exp(0.049 * (sin((value > 0 ? 10 : 5.5) * logarithm) + sin((value > 0 ? 7.9 : 3.1) * logarithm)));
}

function levy(z) {
  const w = z.map((value) => 1 + value / 2);
  const ripple = (value, k) => (k < z.length - 1 ? 10 * sin(PI * value + 1) ** 2 : sin(2 * PI * value) ** 2);
  return sin(PI * w[0]) ** 2 + sum(w, (value, k) => (value - 1) ** 2 * (1 + ripple(value, k)));
}

function zakharov(z) {
  const tilt = sum(z, (value, k) => ((k + 1) * value) / 2);
  return dot(z, z) + tilt ** 2 + tilt ** 4;
}

function schaffer(z) {
  const radii = z.slice(1).map((value, k) => hypot(value, z[k]));
  return (sum(radii, (radius) => sqrt(radius) * (1 + sin(50 * radius ** 0.2) ** 2)) / radii.length) ** 2;
}

/** Bell-shaped peaks of random places, widths and heights, of which the one at the origin is the highest. */
function peaks(size, count) {
  const random = seededRandom(size + count);
  const bells = Array.from({ length: count }, (_, k) => ({
    middle: Array.from({ length: size }, () => (k === 0 ? 0 : 8 * random() - 4)),
    sharpness: Array.from({ length: size }, () => 30 ** (random() - 0.5)),
    height: k === 0 ? 10 : 1 + 8 * random(),
  }));
  const heightAt = (z, { middle, sharpness, height }) =>
    height * exp(-sum(z, (value, k) => sharpness[k] * (value - middle[k]) ** 2) / (2 * size));
  return (z) => (10 - max(...bells.map((bell) => heightAt(z, bell)))) ** 2;
}

const wavyEllipsoid = (z) => sum(z, (value, k) => 1e6 ** along(z, k) * wavy(value) ** 2);
const discus = (z) => sum(z, (value, k) => (k === 0 ? 1e4 : 1) * wavy(value) ** 2);
const bentCigar = (z) => z[0] ** 2 + 1e4 * sum(z.slice(1), (value) => (value - 0.1 * z[0] ** 2) ** 2);
const sector = (z) => sum(z, (value) => (value > 0 ? 30 * value : value) ** 2) ** 0.9;
const powers = (z) => sqrt(sum(z, (value, k) => abs(value) ** (2 + 4 * along(z, k))));
const terraces = (z) =>
  max(
    abs(z[0]) / 1e4,
    sum(z, (value, k) => 100 ** along(z, k) * round(2 * value) ** 2),
  );
const banana = (z) => sum(z.slice(1), (value, k) => 100 * ((z[k] + 1) ** 2 - value - 1) ** 2 + z[k] ** 2);
const sharpRidge = (z) => z[0] ** 2 + 100 * hypot(...z.slice(1).map((value, k) => 3 ** along(z, k) * value));
const rastrigin = (z) => sum(z, (value) => value ** 2 + 10 - 10 * cos(2 * PI * value));
const skewRastrigin = (z) => rastrigin(z.map((value, k) => 3 ** along(z, k) * wavy(value)));
const griewank = (z) => 1 + dot(z, z) * 3.6 - product(z, (value, k) => cos((120 * value) / sqrt(k + 1)));
const ackley = (z) =>
  20 + Math.E - 20 * exp(-sqrt(dot(z, z) / z.length)) - exp(sum(z, (value) => cos(10 * PI * value)) / z.length);
const largestMagnitude = (z) => max(...z.map(abs));
const sumOfMagnitudes = (z) => sum(z, (value, k) => (k + 1) * abs(value));
const alpine = (z) => sum(z, (value) => abs(value * sin(value) + 0.1 * value));
const salomon = (z) => 1 - cos(2 * PI * hypot(...z)) + 0.5 * hypot(...z);
const partialSums = (z) => sum(z, (_, k) => sum(z.slice(0, k + 1), Number) ** 2);
const softMaximum = (z) => Math.log(sum(z, (value, k) => Math.cosh((k + 1) * value)) / z.length);

const schwefel = (x) => sum(x, (value) => 418.9828872724338 - value * sin(sqrt(abs(value))));
const styblinskiTang = (x) => sum(x, (value) => (value ** 4 - 16 * value ** 2 + 5 * value) / 2);
const michalewicz = (x) => -sum(x, (value, k) => sin(value) * sin(((k + 1) * value ** 2) / PI) ** 20);
const dixonPrice = (x) => (x[0] - 1) ** 2 + sum(x.slice(1), (value, k) => (k + 2) * (2 * value ** 2 - x[k]) ** 2);
const slope = (x) => sum(x, (value, k) => 10 ** along(x, k) * (5 + (k % 2 ? value : -value)));
const branin = ([x, y]) =>
  (y - (5.1 * x * x) / (4 * PI * PI) + (5 * x) / PI - 6) ** 2 + 10 * (1 - 1 / (8 * PI)) * cos(x) + 10;
const camel = ([x, y]) => (4 - 2.1 * x * x + x ** 4 / 3) * x * x + x * y + 4 * (y * y - 1) * y * y;
const goldsteinPrice = ([x, y]) =>
  (1 + (x + y + 1) ** 2 * (19 - 14 * x + 3 * x * x - 14 * y + 6 * x * y + 3 * y * y)) *
  (30 + (2 * x - 3 * y) ** 2 * (18 - 32 * x + 12 * x * x + 48 * y - 36 * x * y + 27 * y * y));

function hartmann(sharpness, middles) {
  const depth = (x, well) => exp(-sum(x, (value, k) => sharpness[well][k] * (value - middles[well][k] / 1e4) ** 2));
  return (x) => -sum([1, 1.2, 3, 3.2], (weight, well) => weight * depth(x, well));
}

const hartmann3 = hartmann(
  [
    [3, 10, 30],
    [0.1, 10, 35],
    [3, 10, 30],
    [0.1, 10, 35],
  ],
  [
    [3689, 1170, 2673],
    [4699, 4387, 7470],
    [1091, 8732, 5547],
    [381, 5743, 8828],
  ],
);
const hartmann6 = hartmann(
  [
    [10, 3, 17, 3.5, 1.7, 8],
    [0.05, 10, 17, 0.1, 8, 14],
    [3, 3.5, 1.7, 10, 17, 8],
    [17, 8, 0.05, 10, 0.1, 14],
  ],
  [
    [1312, 1696, 5569, 124, 8283, 5886],
    [2329, 4135, 8307, 3736, 1004, 9991],
    [2348, 1451, 3522, 2883, 3047, 6650],
    [4047, 8828, 8732, 5743, 1091, 381],
  ],
);

/** Two coordinates, which alternate along the axes, and a width. */
const SHEKEL_WELLS = [
  [4, 4, 0.1],
  [1, 1, 0.2],
  [8, 8, 0.2],
  [6, 6, 0.4],
  [3, 7, 0.4],
];
const shekel = (x) => -sum(SHEKEL_WELLS, (well) => 1 / (well[2] + sum(x, (value, k) => (value - well[k % 2]) ** 2)));

function weldedBeam(weld, length, height, thickness) {
  const primary = 6000 / (sqrt(2) * weld * length);
  const arm = hypot(length / 2, (weld + height) / 2);
  const inertia = 2 * sqrt(2) * weld * length * (length ** 2 / 12 + ((weld + height) / 2) ** 2);
  const secondary = (6000 * (14 + length / 2) * arm) / inertia;
  const shear = sqrt(primary ** 2 + (primary * secondary * length) / arm + secondary ** 2);
  const buckling = ((4.013 * 30e6 * height * thickness ** 3) / (6 * 196)) * (1 - (height / 28) * sqrt(30 / 48));
  return [
    1.10471 * weld ** 2 * length + 0.04811 * height * thickness * (14 + length),
    shear - 13600,
    504000 / (thickness * height ** 2) - 30000,
    weld - thickness,
    2.1952 / (height ** 3 * thickness) - 0.25,
    6000 - buckling,
  ];
}

function speedReducer(face, module, teeth, length1, length2, shaft1, shaft2) {
  const pitch = module * teeth;
  return [
    0.7854 * face * module ** 2 * (3.3333 * teeth ** 2 + 14.9334 * teeth - 43.0934) -
      1.508 * face * (shaft1 ** 2 + shaft2 ** 2) +
      7.4777 * (shaft1 ** 3 + shaft2 ** 3) +
      0.7854 * (length1 * shaft1 ** 2 + length2 * shaft2 ** 2),
    27 / (face * module * pitch) - 1,
    397.5 / (face * pitch ** 2) - 1,
    (1.93 * length1 ** 3) / (pitch * shaft1 ** 4) - 1,
    (1.93 * length2 ** 3) / (pitch * shaft2 ** 4) - 1,
    sqrt(((745 * length1) / pitch) ** 2 + 16.9e6) / (110 * shaft1 ** 3) - 1,
    sqrt(((745 * length2) / pitch) ** 2 + 157.5e6) / (85 * shaft2 ** 3) - 1,
    pitch / 40 - 1,
    (5 * module) / face - 1,
    face / (12 * module) - 1,
    (1.5 * shaft1 + 1.9) / length1 - 1,
    (1.1 * shaft2 + 1.9) / length2 - 1,
  ];
}

function g04(a, b, c, d, e) {
  const first = 85.334407 + 0.0056858 * b * e + 0.0006262 * a * d - 0.0022053 * c * e;
  const second = 80.51249 + 0.0071317 * b * e + 0.0029955 * a * b + 0.0021813 * c * c;
  const third = 9.300961 + 0.0047026 * c * e + 0.0012547 * a * c + 0.0019085 * c * d;
  const objective = 5.3578547 * c * c + 0.8356891 * a * e + 37.293239 * a - 40792.141;
  return [objective, first - 92, -first, second - 110, 90 - second, third - 25, 20 - third];
}

const g06 = (x, y) => [
  (x - 10) ** 3 + (y - 20) ** 3,
  100 - (x - 5) ** 2 - (y - 5) ** 2,
  (x - 6) ** 2 + (y - 5) ** 2 - 82.81,
];
const g07 = (a, b, c, d, e, f, g, h, i, j) => [
  a * a +
    b * b +
    a * b -
    14 * a -
    16 * b +
    (c - 10) ** 2 +
    4 * (d - 5) ** 2 +
    (e - 3) ** 2 +
    (2 * (f - 1) ** 2 + 5 * g * g + 7 * (h - 11) ** 2 + 2 * (i - 10) ** 2 + (j - 7) ** 2 + 45),
  4 * a + 5 * b - 3 * g + 9 * h - 105,
  10 * a - 8 * b - 17 * g + 2 * h,
  -8 * a + 2 * b + 5 * i - 2 * j - 12,
  3 * (a - 2) ** 2 + 4 * (b - 3) ** 2 + 2 * c * c - 7 * d - 120,
  5 * a * a + 8 * b + (c - 6) ** 2 - 2 * d - 40,
  a * a + 2 * (b - 2) ** 2 - 2 * a * b + 14 * e - 6 * f,
  (a - 8) ** 2 / 2 + 2 * (b - 4) ** 2 + 3 * e * e - f - 30,
  -3 * a + 6 * b + 12 * (i - 8) ** 2 - 7 * j,
];
const g08 = (x, y) => [
  (-(sin(2 * PI * x) ** 3) * sin(2 * PI * y)) / (x ** 3 * (x + y)),
  x * x - y + 1,
  1 - x + (y - 4) ** 2,
];
const g09 = (a, b, c, d, e, f, g) => [
  (a - 10) ** 2 +
    5 * (b - 12) ** 2 +
    c ** 4 +
    3 * (d - 11) ** 2 +
    10 * e ** 6 +
    7 * f * f +
    g ** 4 -
    4 * f * g -
    10 * f -
    8 * g,
  2 * a * a + 3 * b ** 4 + c + 4 * d * d + 5 * e - 127,
  7 * a + 3 * b + 10 * c * c + d - e - 282,
  23 * a + b * b + 6 * f * f - 8 * g - 196,
  4 * a * a + b * b - 3 * a * b + 2 * c * c + 5 * f - 11 * g,
];
const g10 = (a, b, c, d, e, f, g, h) => [
  a + b + c,
  0.0025 * (d + f) - 1,
  0.0025 * (e + g - d) - 1,
  0.01 * (h - e) - 1,
  833.33252 * d + 100 * a - a * f - 83333.333,
  1250 * (e - d) + b * (d - g),
  1250000 - 2500 * e + c * (e - h),
];
const g24 = (x, y) => [
  -x - y,
  y - 2 * x ** 4 + 8 * x ** 3 - 8 * x * x - 2,
  y - 4 * x ** 4 + 32 * x ** 3 - 88 * x * x + 96 * x - 36,
];
const cantilever = (...x) => [0.0624 * sum(x, Number), sum([61, 37, 19, 7, 1], (load, k) => load / x[k] ** 3) - 1];
const synthesis = (x, y, z, a, b, c, d) => [
  (a - 1) ** 2 + (b - 2) ** 2 + (c - 1) ** 2 - Math.log(d + 1) + (x - 1) ** 2 + (y - 2) ** 2 + (z - 3) ** 2,
  a + b + c + x + y + z - 5,
  c * c + x * x + y * y + z * z - 5.5,
  a + x - 1.2,
  b + y - 1.8,
  c + z - 2.5,
  d + x - 1.2,
  b * b + y * y - 1.64,
  c * c + z * z - 4.25,
  b * b + z * z - 4.64,
];
const gearTrain = ([a, b, c, d]) => (1 / 6.931 - (a * b) / (c * d)) ** 2;

const rotated = { isRotated: true };
const mixed = { integerEvery: 3 };
const mostlyWhole = { integerEvery: 2, isRotated: true };

export const PROBLEMS = [
  shifted("wavy-ellipsoid", wavyEllipsoid, 8, rotated),
  shifted("wavy-ellipsoid", wavyEllipsoid, 6, mostlyWhole),
  shifted("discus", discus, 5, rotated),
  shifted("bent-cigar", bentCigar, 6, rotated),
  shifted("sector", sector, 4, rotated),
  shifted("powers", powers, 5, rotated),
  shifted("powers", powers, 10, { ...rotated, ...mixed }),
  shifted("terraces", terraces, 5, rotated),
  shifted("banana", banana, 4, rotated),
  shifted("banana", banana, 8, mostlyWhole),
  shifted("sharp-ridge", sharpRidge, 4, rotated),
  shifted("rastrigin", rastrigin, 3, rotated),
  shifted("skew-rastrigin", skewRastrigin, 4),
  shifted("schaffer", schaffer, 3, rotated),
  shifted("peaks", peaks(2, 21), 2, rotated),
  shifted("peaks", peaks(5, 21), 5, rotated),
  shifted("levy", levy, 3),
  shifted("levy", levy, 10, mixed),
  shifted("levy", levy, 5, rotated),
  shifted("griewank", griewank, 2),
  shifted("griewank", griewank, 8, rotated),
  shifted("ackley", ackley, 4, rotated),
  shifted("zakharov", zakharov, 5),
  shifted("zakharov", zakharov, 10, mixed),
  shifted("largest-magnitude", largestMagnitude, 3, rotated),
  shifted("largest-magnitude", largestMagnitude, 10, mixed),
  shifted("sum-of-magnitudes", sumOfMagnitudes, 5, rotated),
  shifted("sum-of-magnitudes", sumOfMagnitudes, 10, mixed),
  shifted("alpine", alpine, 5, mixed),
  shifted("salomon", salomon, 3),
  shifted("partial-sums", partialSums, 10, { integerEvery: 1 }),
  shifted("soft-maximum", softMaximum, 7, { ...rotated, ...mixed }),
  testFunction("schwefel-2", repeated(2, real(-500, 500)), schwefel, 0),
  testFunction("schwefel-6", repeated(6, real(-500, 500)), schwefel, 0),
  testFunction("styblinski-tang-8", repeated(8, real(-5, 5)), styblinskiTang, -39.16616570377 * 8),
  testFunction("michalewicz-5", repeated(5, real(0, PI)), michalewicz, -4.687658179),
  testFunction("dixon-price-6", repeated(6, real(-8, 11)), dixonPrice, 0),
  testFunction("slope-10", [...repeated(7, real(-5, 5)), ...repeated(3, whole(-5, 5))], slope, 0),
  testFunction("branin", [real(-5, 10), real(0, 15)], branin, 0.3978873577),
  testFunction("camel", [real(-3, 3), real(-2, 2)], camel, -1.0316284535),
  testFunction("goldstein-price", repeated(2, real(-2, 2)), goldsteinPrice, 3),
  testFunction("hartmann-3", repeated(3, real(0, 1)), hartmann3, -3.86277979),
  testFunction("hartmann-6", repeated(6, real(0, 1)), hartmann6, -3.32236801),
  testFunction("shekel-5", repeated(4, real(0, 10)), shekel, -10.15319968),
  testFunction("gear-train", repeated(4, whole(12, 60)), gearTrain, 2.700857e-12),
  design("welded-beam", [real(0.1, 2), real(0.1, 10), real(0.1, 10), real(0.1, 2)], 1.724852, weldedBeam),
  design(
    "speed-reducer",
    [real(2.6, 3.6), real(0.7, 0.8), whole(17, 28), real(7.3, 8.3), real(7.3, 8.3), real(2.9, 3.9), real(5, 5.5)],
    2994.471066,
    speedReducer,
  ),
  design("cantilever", repeated(5, real(0.01, 100)), 1.339956, cantilever),
  design("synthesis", [...repeated(3, real(0, 3)), ...repeated(4, whole(0, 1))], 4.579582, synthesis),
  design("g04", [real(78, 102), real(33, 45), ...repeated(3, real(27, 45))], -30665.53867, g04),
  design("g06", [real(13, 100), real(0, 100)], -6961.813876, g06),
  design("g07", repeated(10, real(-10, 10)), 24.306209, g07),
  design("g08", repeated(2, real(0.001, 10)), -0.09582504, g08),
  design("g09", repeated(7, real(-10, 10)), 680.630057, g09),
  design("g10", [real(100, 1e4), ...repeated(2, real(1e3, 1e4)), ...repeated(5, real(10, 1e3))], 7049.248021, g10),
  design("g24", [real(0, 3), real(0, 4)], -5.508013, g24),
];
