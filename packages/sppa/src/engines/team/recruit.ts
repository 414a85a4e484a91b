import { BACKEND_NAMES } from "@sppa/core";
import { packModel } from "@sppa/core/portable";
import type { HelpOrder, Line } from "../../run/threads.js";
import type { Run } from "../../verify/run.js";
import { Team } from "./team.js";

/** A helper stops this much before the limit, so that its last point arrives in time: so many seconds, or such a share. */
const EARLY_STOP = { seconds: 0.2, share: 0.05 };
/** Keeps a helper's seed apart from those that a user would try next. */
const SEED_STRIDE = 1_000_003;

async function startHelpers(run: Run, engine: HelpOrder["engine"]): Promise<Line[]> {
  const { settings, timeLimit: limit, startHelper } = run;
  const backend = BACKEND_NAMES.find((name) => name === run.backend.name);
  if (!startHelper) throw new Error("no other can be started from here");
  if (!backend) throw new Error("a backend of your own cannot be sent to another thread");
  const model = packModel(run.model);
  const timeLimit = limit < Infinity ? limit - Math.min(EARLY_STOP.seconds, EARLY_STOP.share * limit) : undefined;
  const startedAt = Date.now() - 1000 * run.seconds;
  const lines: Line[] = [];
  for (let helper = 1; helper < settings.threads; helper++) {
    const seed = settings.seed + SEED_STRIDE * helper;
    lines.push(await startHelper({ model, engine, settings: { ...settings, backend, timeLimit, seed }, startedAt }));
  }
  return lines;
}

/** The team of a run that may use several threads, or that is itself a helper's. */
export async function recruit(run: Run, engine: HelpOrder["engine"]): Promise<Team | undefined> {
  if (run.lineToOwner) return new Team(run, [run.lineToOwner], false);
  try {
    return new Team(run, await startHelpers(run, engine), true);
  } catch (error) {
    run.model.warnings.push({ message: `the solve has one thread: ${(error as Error).message}` });
    return undefined;
  }
}
