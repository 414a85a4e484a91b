import type { Result, Solution } from "sppa";

export function solution(result: Result): Solution {
  if (result.status === "optimal" || result.status === "feasible") return result;
  throw new Error(`${result.status}: ${result.message}`);
}
