// Sandgren's coil spring through the SPPA class, with every nonlinear term a black box.
import { NlinExpr, SPPA, Var } from "sppa";

const WIRE = [0.207, 0.225, 0.244, 0.263, 0.283, 0.307, 0.331, 0.362, 0.394, 0.4375, 0.5];
const WIDEST = 2.793;

const wahl = (ratio: number): number => (4 * ratio - 1) / (4 * ratio - 4) + 0.615 / ratio;

const gauge = new Var("gauge", 0, WIRE.length - 1, { varType: "int", expand: true });
const coils = new Var("coils", 1, 100, "int");
const diameter = new Var("diameter", 0.4, WIDEST);
const ratio = new Var("ratio", 1.1, WIDEST / WIRE[0]);
const factor = new Var("factor", wahl(WIDEST / WIRE[0]), wahl(1.1));
const give = new Var("give", 0);

const material = (g: number, d: number, n: number): number => (Math.PI * d * WIRE[g] ** 2 * (n + 2)) / 4;
const compliance = (g: number, d: number, n: number): number => (8 * n * d ** 3) / (11.5e6 * WIRE[g] ** 4);
const stress = (g: number, d: number, k: number): number => (8000 * k * d) / (Math.PI * WIRE[g] ** 3);
const solidLength = (g: number, n: number): number => 1.05 * (n + 2) * WIRE[g];

const spring = new SPPA("spring");
spring.setObjective(new NlinExpr(material, gauge, diameter, coils));
spring.addEqualityConstraint(ratio.minus(new NlinExpr((g: number, d: number) => d / WIRE[g], gauge, diameter)));
spring.addEqualityConstraint(factor.minus(new NlinExpr(wahl, ratio)));
spring.addEqualityConstraint(give.minus(new NlinExpr(compliance, gauge, diameter, coils)));
spring.addInequalityConstraint(new NlinExpr(stress, gauge, diameter, factor).neg().plus(189000));
spring.addInequalityConstraint(
  give
    .times(-1000)
    .minus(new NlinExpr(solidLength, gauge, coils))
    .plus(14),
);
spring.addInequalityConstraint(
  diameter
    .plus(new NlinExpr((g: number) => WIRE[g], gauge))
    .neg()
    .plus(3),
);
spring.addInequalityConstraint(give.times(-300).plus(6));
spring.addInequalityConstraint(give.times(700).minus(1.25));

spring.compile({ initialNPieces: 4, nPieces: 3, contractFrac: 0.8 });
spring.setTerminationCriteria({ ftol: null, xtol: 1e-6, maxIterations: 100 });
const { value, solution, iterations, totalComputationTime } = await spring.solve({ verbose: false });

console.log(value.toFixed(5)); // => 0.84625
console.log(solution.coils, WIRE[solution.gauge]); // => 9 0.283
console.log(`${iterations} iterations in ${totalComputationTime.toFixed(1)} s`);
