// Solves each model with its function as a formula and as a black box. Exits with 1 if the second beats a proved bound.
import { asAlgebra, asBlackBoxes, GREY_BOXES } from "./black-box/grey-boxes.mjs";
import { readOptions } from "./black-box/options.mjs";

const FORMULA_SECONDS = 10;
const NEAR = 1e-3;
/** Ten times the tolerance of sppa's own check. */
const TOLERANCE = 1e-5;
const { chosen, seeds, backend, library } = await readOptions(GREY_BOXES, 1);
const { parse, solve } = library;

let near = 0;
for (const problem of chosen) {
  const model = parse(asAlgebra(problem));
  const formula = await solve(model, { timeLimit: FORMULA_SECONDS });
  const direction = model.objective.sense === "maximize" ? -1 : 1;
  const behind = (objective, mark) => (direction * (objective - mark)) / Math.abs(mark);
  const { text, functions } = asBlackBoxes(problem);
  for (const seed of seeds) {
    let callsToNear;
    const onProgress = ({ incumbent, evaluations }) => {
      if (incumbent && behind(incumbent.objective, formula.objective) <= NEAR) callsToNear ??= evaluations;
    };
    const result = await solve(parse(text, { functions }), {
      seed,
      backend,
      maxEvaluations: problem.budget,
      onProgress,
    });
    if (callsToNear) near += 1 / seeds.length;
    if (result.objective !== null && behind(result.objective, formula.bound ?? Number.NaN) < -TOLERANCE)
      process.exitCode = 1;
    console.log(
      `${problem.name.padEnd(12)} formula ${formula.objective.toPrecision(8)} (${formula.status}), ` +
        `black box ${result.objective?.toPrecision(8)} after ${result.evaluations} calls and ${result.seconds.toFixed(1)} s, ` +
        `within 0.1% after ${callsToNear ?? "none"}`,
    );
  }
}
console.log(`of ${chosen.length}: ${near.toFixed(1)} within 0.1%`);
