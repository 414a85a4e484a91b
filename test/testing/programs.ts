import { spawnSync } from "node:child_process";

/** The reason to skip a test that needs a program, if that is missing. In CI, none may be. */
export function without(program: string, ...probe: string[]): string | undefined {
  const { error, status } = spawnSync(program, probe, { stdio: "ignore", timeout: 60_000 });
  const isMissing = error !== undefined || (probe[0] === "-c" && status !== 0);
  if (isMissing && process.env.SPPA_NEEDS_PROGRAMS) throw new Error(`${program} ${probe.join(" ")} must run here`);
  return isMissing ? `\`${program} ${probe.join(" ")}\` does not run` : undefined;
}
