import type { LinearProgram } from "@sppa/core";
import { type Column, programOf, type Row } from "./programs.js";
import type { Truth } from "./truth.js";

const I = Infinity;
const min = (columns: Column[], rows: Row[], offset = 0) => programOf("minimize", columns, rows, offset);
const max = (columns: Column[], rows: Row[], offset = 0) => programOf("maximize", columns, rows, offset);
const whole = (cost: number, lower: number, upper: number): Column => [cost, lower, upper, "integer"];
const twoPlants = (bigM: number) =>
  min(
    [whole(500, 0, 1), whole(300, 0, 1), [2, 0, I], [7, 0, I]],
    [
      [12, [0, 0, 1, 1], I],
      [-I, [-bigM, 0, 1], 0],
      [-I, [0, -bigM, 0, 1], 0],
    ],
  );

/** Inputs on which at least one of the packages, used directly, fails or lies. */
// biome-ignore format: one case reads best on a line or two
export const oddPrograms: [name: string, truth: Truth, program: LinearProgram][] = [
  ["no columns", 7, min([], [[-1, [], 1]], 7)],
  ["no columns and a violated row", "infeasible", min([], [[1, [], 2]])],
  ["no rows", 11, max([[2, 0, 3], whole(-1, -4.5, 9), [0, -I, I]], [], 1)],
  ["no rows and no bound", "unbounded", min([whole(1, -I, 3)], [])],
  ["an empty row, a free row and an unused column", 2, min([[1, 0, 9], [0, -I, I]], [[0, [], 0], [-I, [1], I], [2, [1], 5]])],
  ["an infeasible LP", "infeasible", min([[1, 0, I], [1, 0, I]], [[-I, [1, 1], 1], [2, [1, 1], I]])],
  ["an unbounded LP", "unbounded", max([[1, 0, I], [1, 0, I]], [[-I, [1, -1], 1]])],
  ["an LP whose dual is infeasible too", "infeasible", max([[1, 0, I], [1, 0, I]], [[1, [1, -1], I], [1, [-1, 1], I]])],
  ["an infeasible MILP", "infeasible", min([whole(1, 0, 9)], [[0.2, [1.5], 1.2]])],
  ["an infeasible MILP with a ray", "infeasible", min([whole(1, 0, 9), [-1, 0, I]], [[0.2, [1.5], 1.2]])],
  ["an unbounded MILP", "unbounded", max([whole(-100, 0, 1), [-3, 0, I], [5, 0, I]], [[-I, [-10, -1, 1], 0]])],
  ["an unbounded MILP that presolve calls infeasible", "unbounded",
    min([[5, -I, I], whole(3, -3, 0), whole(-3, 0, 8), [-3, 0, I]], [[-38, [9, 0, -9, 7], I], [-I, [6, 8, -4, 1], -32]])],
  ["a MILP whose optimum presolve cuts off", 1 / 3,
    max([whole(-7, -5, -3), whole(-5, 0, 2), [4, 1, 4], [3, -7, -4], [4, -I, 3], whole(6, -3, 2), [-6, -4, 0]],
      [[-I, [0, -8, 6, 0, -3, 7, -9], 35], [-67, [6, 0, -8, 8, -4, -4], -67], [-I, [0, -6, 0, 0, 5, -6], -11],
        [-32, [6, -9, 1], -32], [-I, [0, 0, 0, 0, -3, 9], 5], [21, [-3, 0, 7, 3], 21]], -3)],
  ["a MILP on which GLPK aborts", "infeasible",
    max([[8, -I, 0], [-9, -I, I], [5, -1, 0], [-9, 1, I], whole(6, -3, 1), whole(-7, 1, 3)],
      [[-I, [-7, 0, 0, -7], -36], [6, [-4, 0, -7, 3, 0, -1], I], [-1, [-7, 5, 9, 0, 3], I], [25, [1, 0, 0, 7, -1, 3], 29],
        [-I, [0, 0, 1, -1, -7], 18], [15, [7, 7, 2, -9, -8], 15]])],
  ["2x − 2y = 1 over unbounded integers", "infeasible", min([whole(1, 0, I), whole(1, 0, I)], [[1, [2, -2], 1]])],
  ["free and negative columns", -16.6, min([[3, -I, I], whole(2, -I, I), [-1, -I, -2]], [[-4.5, [1], I], [-7.2, [1, 1], I]])],
  ["a column with only an upper bound", 14 / 3, max([[-7, -I, 0]], [[-4, [6], I]])],
  ["a fixed negative integer", 2, max([whole(-1, -2, -2)], [[-I, [1], 5]])],
  ["an equality with a negative column", -38, min([whole(-6, 0, 8), [4, -2, 3]], [[-1, [1, 3], -1]])],
  ["fractional bounds on an integer", 3, max([whole(1, 0.5, 3.7)], [[-I, [1], 9]])],
  ["no whole number between the bounds", "infeasible", max([whole(1, 0.2, 0.7)], [[-I, [1], 9]])],
  ["crossed column bounds", "infeasible", min([[1, 2, 1]], [[-I, [1], 9]])],
  ["crossed row bounds", "infeasible", min([[1, 0, 9]], [[2, [1], 1]])],
  ["bounds crossed by rounding", 0.3, min([[1, 0.1 + 0.2, 0.3]], [[0.1 + 0.2, [1], 0.3]])],
  ["a lower bound of infinity", "infeasible", min([[1, I, I]], [[0, [1], I]])],
  ["a constant and a range", 45, max([whole(5, 0, I), [2, 0, 10]], [[-I, [4, 1], 21], [3.5, [0, 1], 5.5]], 15)],
  ["an entry of 1e15", 2, max([[1, 0, 9]], [[-I, [1e15], 2e15]])],
  ["an entry of 1e30", 2, max([[1, 0, 9]], [[-I, [1e30], 2e30]])],
  ["entries of 1 and 1e15", 7, max([[1, 0, 5], [1e15, 0, 9]], [[-I, [1, 1e15], 7]])],
  ["a cost of 1e30", 2e30, max([[1e30, 0, 9]], [[-I, [1], 2]])],
  ["bounds of 1e30 that do not bind", -2, min([[1, -1e30, 1e30]], [[-2, [1], 1e30]])],
  ["a bound of 1e30 that binds", 2e30, max([[1, 0, 1e30], [1, 0, I]], [[0, [1, -1], I]])],
  ["bounds of 1e15 that do not bind", 0.1, min([[1, -1e15, 1e15]], [[0.3, [3], I]])],
  ["an entry of 1e-10", 1e10, max([[1, 0, I]], [[-I, [1e-10], 1]])],
  ["entries of 1 and 1e-13", 1e13, max([[1, 0, I], [0, 0, 1]], [[-I, [1e-13, 1], 1]])],
  ["tiny entries on huge flows", 5000, max([[1e-6, 0, 3e9], [2e-6, 0, 3e9]], [[-I, [4e-10, 8.5e-10], 2.05]])],
  ["a cost of 1e-10", 101, max([[1e-10, 0, I], [1, 0, 1]], [[-I, [1], 1e12]])],
  ["a cost of 1e-10 without a bound", "unbounded", max([[1e-10, 0, I], [1, 0, 1]], [[0, [1, 1], I]])],
  ["a binary that leaks through 1e6", 1, min([whole(1, 0, 1), [0, 0.5, 0.5]], [[-I, [-1e6, 1], 0]])],
  ["a binary that leaks from 1", 0, max([whole(1, 0, 1), [0, 500, I]], [[-I, [1e9, 1], 1e9 + 5]])],
  ["a big-M of 1e9", 384, twoPlants(1e9)],
  ["a big-M of 1e12", 384, twoPlants(1e12)],
];
