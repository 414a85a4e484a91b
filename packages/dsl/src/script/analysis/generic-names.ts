/** AMPL's built-in parameters and generic names. Each is declared when a script first uses it, unless it has that name itself. */

export type Listed = "var" | "con" | "obj";

const COUNT = /^_s?n(var|con|obj)s$/;
const NAMES = /^_s?(var|con|obj)name$/;
const SYNONYM = /^_s?(var|con|obj)$/;
const TIMER = /^_(ampl|solve|total_solve)_(elapsed_|user_|system_)?time$/;
const NAME_SETS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    _PARS: "param",
    _SETS: "set",
    _VARS: "var",
    _CONS: "constraint",
    _OBJS: "objective",
    _PROBS: "problem",
  }),
);

export type Generic =
  | { readonly kind: "count" | "names" | "synonym"; readonly of: Listed }
  | { readonly kind: "declared"; readonly of: string }
  | { readonly kind: "timer"; readonly of: string }
  | { readonly kind: "option"; readonly of: string }
  | { readonly kind: "result"; readonly of: "result" | "result_num" | "message" | "exitcode" };

export function genericOf(name: string): Generic | undefined {
  for (const [kind, pattern] of [
    ["count", COUNT],
    ["names", NAMES],
    ["synonym", SYNONYM],
  ] as const) {
    const of = pattern.exec(name)?.[1] as Listed | undefined;
    if (of) return { kind, of };
  }
  const timer = TIMER.exec(name);
  if (timer) return { kind: "timer", of: timer[2] === "system_" ? "system" : timer[1] };
  const declared = NAME_SETS.get(name);
  if (declared) return { kind: "declared", of: declared };
  if (name.startsWith("$")) return { kind: "option", of: name.slice(1) };
  const result = /^solve_(result|result_num|message|exitcode)$/.exec(name)?.[1];
  return result ? { kind: "result", of: result as "result" } : undefined;
}

/** Its shape, as a declaration of the name `_`. */
export function declarationTextOf({ kind, of }: Generic): string {
  const indexing = `{1.._n${of}s}`;
  if (kind === "names") return `param _${indexing} symbolic := '';`;
  if (kind === "declared") return "set _ := {};";
  if (kind !== "synonym")
    return `param _ ${kind === "option" || of === "result" || of === "message" ? "symbolic " : ""}:= 0;`;
  return { var: `var _${indexing};`, con: `s.t. _${indexing}: 0 = 0;`, obj: `minimize _${indexing}: 0;` }[of];
}
