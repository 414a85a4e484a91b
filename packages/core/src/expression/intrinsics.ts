import { ACOS } from "../curves/acos.js";
import { ACOSH } from "../curves/acosh.js";
import { ASIN } from "../curves/asin.js";
import { ASINH } from "../curves/asinh.js";
import { ATAN } from "../curves/atan.js";
import { ATANH } from "../curves/atanh.js";
import { COS } from "../curves/cos.js";
import { COSH } from "../curves/cosh.js";
import { type Curve, isTotal } from "../curves/curve.js";
import { ERF } from "../curves/erf.js";
import { EXP } from "../curves/exp.js";
import { LOG, LOG10 } from "../curves/log.js";
import { SQRT } from "../curves/power.js";
import { SIN } from "../curves/sin.js";
import { SINH } from "../curves/sinh.js";
import { TAN } from "../curves/tan.js";
import { TANH } from "../curves/tanh.js";
import { namesOf } from "../names-of.js";

/** The smooth functions of one argument. The language, the solver and the file formats all read this table. */
export const CURVES = {
  sqrt: SQRT,
  exp: EXP,
  log: LOG,
  log10: LOG10,
  sin: SIN,
  cos: COS,
  tan: TAN,
  asin: ASIN,
  acos: ACOS,
  atan: ATAN,
  sinh: SINH,
  cosh: COSH,
  tanh: TANH,
  asinh: ASINH,
  acosh: ACOSH,
  atanh: ATANH,
  erf: ERF,
} satisfies Record<string, Curve>;

/** Every function of one argument. Those that are not curves have an exact mixed-integer form instead. */
export const INTRINSICS = {
  ...CURVES,
  abs: { value: Math.abs },
  floor: { value: Math.floor },
  ceil: { value: Math.ceil },
} satisfies Record<string, Pick<Curve, "value">>;

/** The names of the built-in functions of one argument. */
export const UNARY_FUNCTION_NAMES = namesOf(INTRINSICS);

/** The name of a built-in function of one argument. Later releases may add names. */
export type UnaryFunctionName = (typeof UNARY_FUNCTION_NAMES)[number];

/** The function's curve, unless it has a kink or jumps. */
export function curveNamed(name: UnaryFunctionName): Curve | undefined {
  const curves: Partial<Record<UnaryFunctionName, Curve>> = CURVES;
  return curves[name];
}

/** Whether floating point has a value of the function at every number, however large. */
export function alwaysHasValue(name: UnaryFunctionName): boolean {
  const curve = curveNamed(name);
  if (!curve) return true;
  return isTotal(curve) && [-Number.MAX_VALUE, Number.MAX_VALUE].every((x) => Number.isFinite(curve.value(x)));
}
