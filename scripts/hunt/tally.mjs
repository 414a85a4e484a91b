// The counts of a hunt, and its report.
import { total } from "./dice.mjs";
import { FAMILIES } from "./families/index.mjs";
import { BACKENDS, headingOf } from "./trial.mjs";

const MOST_CAUSE_LENGTH = 200;

const share = (part, whole) => `${((100 * part) / Math.max(1, whole)).toFixed(1)}%`;

function layOut(lines) {
  const widths = lines[0].map((_, k) => Math.max(...lines.map((line) => `${line[k]}`.length)));
  const pad = (cell, k) => (k === 0 ? cell.padEnd(widths[k]) : `${cell}`.padStart(widths[k]));
  return lines.map((line) => line.map(pad).join("  "));
}

export class Tally {
  /** A record for each model. */
  trials = [];

  add(seed, { findings, seconds = 0 }) {
    this.trials.push({ seed, ...headingOf(seed), findings, seconds });
  }

  get falseClaims() {
    const claims = this.trials.flatMap(({ findings, ...trial }) =>
      findings.filter(({ fault }) => fault).map(({ fault, changes }) => ({ ...trial, ...fault, changes })),
    );
    return claims.sort((a, b) => a.seed - b.seed);
  }

  static countsOf(trials) {
    const findings = trials.flatMap((trial) => trial.findings);
    const isOpen = ({ hasVerdict }) => hasVerdict === false;
    return {
      solves: findings.length,
      faults: findings.filter(({ fault }) => fault).length,
      open: findings.filter(isOpen).length,
      tolerated: findings.filter(({ isByTolerance }) => isByTolerance).length,
      lopsided: trials.filter((trial) => trial.findings.some(isOpen) && !trial.findings.every(isOpen)).length,
    };
  }

  familyLine(family) {
    const trials = this.trials.filter((trial) => trial.family === family);
    const byBackend = BACKENDS.flatMap((backend) => {
      const { solves, faults, open } = Tally.countsOf(trials.filter((trial) => trial.backend === backend));
      return [`${faults}/${solves}`, share(open, solves)];
    });
    const { solves, tolerated, lopsided } = Tally.countsOf(trials);
    const milliseconds = (1000 * total(trials.map(({ seconds }) => seconds))) / solves;
    return [family, ...byBackend, tolerated, lopsided, milliseconds.toFixed(0)];
  }

  /** `examples` is how many false claims of each family to list. */
  report(examples) {
    const claims = this.falseClaims;
    const families = Object.keys(FAMILIES).filter((family) => this.trials.some((trial) => trial.family === family));
    const listed = families.flatMap((family) => claims.filter((claim) => claim.family === family).slice(0, examples));
    const describe = ({ seed, family, backend, changes, kind, cause }) =>
      `seed ${seed} (${[family, backend, ...changes].join(", ")}): ${kind}: ${cause.slice(0, MOST_CAUSE_LENGTH)}`;
    const kinds = [...new Set(claims.map(({ kind }) => kind))];
    const byBackend = BACKENDS.flatMap((backend) => [`false on ${backend}`, "no verdict"]);
    const heads = ["family", ...byBackend, "by tolerance", "one verdict", "ms"];
    const { solves, faults, open } = Tally.countsOf(this.trials);
    return [
      ...listed.map(describe),
      ...kinds.map((kind) => `${kind}: ${claims.filter((claim) => claim.kind === kind).length}`),
      ...layOut([heads, ...families.map((family) => this.familyLine(family))]),
      `${this.trials.length} models, ${solves} solves, ${faults} false claims, ${share(open, solves)} with no verdict`,
    ].join("\n");
  }
}
