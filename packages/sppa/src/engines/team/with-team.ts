import type { HelpOrder } from "../../run/threads.js";
import type { Run } from "../../verify/run.js";
import type { Team } from "./team.js";

/** Has `search` work with other threads, if the run has any, and ends them after it. */
export async function withTeam<Outcome>(
  run: Run,
  engine: HelpOrder["engine"],
  search: (team: Team | undefined) => Promise<Outcome>,
): Promise<Outcome> {
  const isAlone = !run.lineToOwner && (run.settings.threads === 1 || run.simulations);
  const team = isAlone ? undefined : await (await import("./recruit.js")).recruit(run, engine);
  try {
    return await search(team);
  } finally {
    await team?.close();
  }
}
