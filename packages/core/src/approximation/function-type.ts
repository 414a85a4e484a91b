import { ModelError } from "../errors.js";
import { describeValue } from "../expression/numeric.js";
import { checkedNumber } from "../model/variable.js";

/** The built-in functions of a substrate level S: `Vmax·S/(Km + S)`, and that times `Pt·Ac`. */
export const FunctionType = { MICHAELIS_MENTEN: "MICHAELIS_MENTEN", UPTAKE_RATE: "UPTAKE_RATE" } as const;
/** The name of a built-in function of `LinearApproximator`. */
export type FunctionType = (typeof FunctionType)[keyof typeof FunctionType];

export type FunctionParams = Readonly<Record<string, number>>;

export function builtInFunction(type: FunctionType, params: FunctionParams): (x: number) => number {
  if (!Object.hasOwn(FunctionType, type)) {
    const choices = Object.keys(FunctionType).join(" or ");
    throw new ModelError(`function must be a function, ${choices}, but is ${describeValue(type)}`);
  }
  const read = (name: string): number => checkedNumber(params[name], () => `functionParams.${name} of ${type}`);
  const most = read("Vmax");
  const half = read("Km");
  const factor = type === FunctionType.UPTAKE_RATE ? read("Pt") * read("Ac") : 1;
  return (level) => (factor * most * level) / (half + level);
}
