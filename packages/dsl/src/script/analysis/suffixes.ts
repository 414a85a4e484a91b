/** The suffixes of a script, by what has them. */
import { OBJECTIVE_SUFFIXES } from "@sppa/core";

function words(text: string): string[] {
  return text.split(" ");
}

const SHARED = words("val lb ub slack lslack uslack dual astatus sstatus status iis");

export const SUFFIXES_OF: Readonly<Record<string, readonly string[]>> = {
  var: [...SHARED, ...words("init init0 lb0 lb1 lb2 ub0 ub1 ub2 rc lrc urc relax unbdd")],
  constraint: [...SHARED, ...words("body lbs ubs ldual udual dinit dunbdd")],
  objective: [...words("val astatus sense result result_num message exitcode"), ...Object.values(OBJECTIVE_SUFFIXES)],
  problem: words("astatus result result_num message exitcode"),
};

export const SYMBOLIC_SUFFIXES: ReadonlySet<string> = new Set(words("astatus sstatus status iis sense result message"));

/** Those of the built-in ones that `let` can give a value. */
export const ASSIGNABLE_SUFFIXES: ReadonlySet<string> = new Set([
  ...words("val init dual dinit relax sstatus"),
  ...Object.values(OBJECTIVE_SUFFIXES),
]);

/** Those that are read from what is stored, without building anything. */
export const STORED_SUFFIXES: ReadonlySet<string> = new Set(
  words("dual dinit rc sstatus astatus status iis unbdd dunbdd relax"),
);

/** Solvers give these a meaning that sppa does not, so ignoring them would solve another model. */
export const REFUSED_SUFFIXES: ReadonlyMap<string, string> = new Map([
  [
    "sosno",
    "special ordered sets by suffix are not supported; write a `piecewise` function or `atmost 1 {...} (x[i] != 0)`",
  ],
]);

/** AMPL or its solvers give these a value, and sppa does not. */
export const LACKING_SUFFIXES: ReadonlySet<string> = new Set(
  words("up down current Lbody Llb Lub Lslack Rbody Rlb Rub Rslack bestbound absmipgap relmipgap npool kappa"),
);
