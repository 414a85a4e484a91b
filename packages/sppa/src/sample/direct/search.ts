/**
 * Minimizes a function that can only be called: a portfolio of methods on one archive, which share the calls by their
 * recent success, much as in Loshchilov, Schoenauer and Sebag's "Bi-population CMA-ES algorithms with surrogate models
 * and line searches".
 */
import { Cuts } from "./cuts.js";
import { Evolution } from "./evolution.js";
import { Hops } from "./hops.js";
import { Laboratory } from "./laboratory.js";
import { Leftovers } from "./leftovers.js";
import { Lines } from "./lines.js";
import type { Context, Method, Turn } from "./method.js";
import { Polish } from "./polish.js";
import { QuasiNewton } from "./quasi-newton.js";
import { Restarts } from "./restarts.js";
import { firstDesign, furtherDesign, Perturbations } from "./scatter.js";
import { Schedule } from "./schedule.js";
import type { DirectEnd, DirectOptions, Subject } from "./subject.js";
import { Trend } from "./trend.js";

/** Above this many axes, the algebra of full matrices costs too much for each call. */
const MOST_MODELLED_AXES = 64;
/** Above this many, a model needs so many samples that gradients by differences may do better. */
const MOST_AXES_WITHOUT_DIFFERENCES = 12;
/** The search gives up after at least so many calls for each axis without a gain of this many scales. */
const PATIENCE = 200;
const REAL_GAIN = 1e-10;
/** After so many turns in a row that found no new point, the methods have run dry. */
const MOST_IDLE_TURNS = 8;

/** In the order of their first turns. */
function methodsFor(context: Context): Method[] {
  const lines = new Lines(context);
  if (context.space.size > MOST_MODELLED_AXES) return [new QuasiNewton(context), lines, new Perturbations(context)];
  const polish = new Polish(context);
  return [
    polish,
    ...(context.space.continuous.length > MOST_AXES_WITHOUT_DIFFERENCES ? [new QuasiNewton(context)] : []),
    new Hops(context, polish, lines),
    new Cuts(context, polish),
    new Trend(context, lines),
    lines,
    new Restarts(context, polish),
    new Evolution(context),
  ];
}

class Search {
  private readonly laboratory: Laboratory;
  private readonly schedule: Schedule;
  private readonly leftovers: Leftovers;
  private designs = 0;

  constructor(
    private readonly subject: Subject,
    private readonly options: DirectOptions,
  ) {
    this.laboratory = new Laboratory(subject, options);
    this.schedule = new Schedule(methodsFor(this.laboratory), subject.axes.length);
    this.leftovers = new Leftovers(subject, this.laboratory);
  }

  private async play(turn: Turn): Promise<void> {
    for (let state = turn.next(); !state.done; ) state = turn.next(await this.laboratory.samplesAt(state.value));
    await this.subject.breathe();
  }

  /** Gives whether it measured anything. */
  private async takeTurn(): Promise<boolean> {
    const { laboratory, schedule } = this;
    const { archive } = laboratory;
    const { best, count } = archive;
    const method = archive.isInformative ? schedule.next() : undefined;
    await this.play(method?.turn() ?? furtherDesign(laboratory, this.designs++));
    if (method) schedule.record(method, archive.gain(best, archive.best), archive.count - count);
    return archive.count > count;
  }

  async run(): Promise<DirectEnd> {
    const { archive, space } = this.laboratory;
    await this.play(firstDesign(this.laboratory));
    let record = { best: archive.best, count: archive.count };
    for (let idleTurns = 0; ; ) {
      idleTurns = (await this.takeTurn()) ? 0 : idleTurns + 1;
      const end = idleTurns >= MOST_IDLE_TURNS && (await this.leftovers.measureSome());
      if (end) return end;
      const { best, count } = archive;
      if (archive.gain(record.best, best) > REAL_GAIN) record = { best, count };
      const patience = Math.max(record.count, PATIENCE * (space.size + 1));
      if (this.options.givesUp && count - record.count > patience) return "stalled";
    }
  }
}

export async function searchDirectly(subject: Subject, options: DirectOptions): Promise<DirectEnd> {
  return new Search(subject, options).run();
}
