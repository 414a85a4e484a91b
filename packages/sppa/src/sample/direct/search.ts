import { Cuts } from "./cuts.js";
import { Evolution } from "./evolution.js";
import { Laboratory } from "./laboratory.js";
import { Lines } from "./lines.js";
import { Hops, Polish, Restarts } from "./local-methods.js";
import type { Context, Method, Turn } from "./method.js";
import { QuasiNewton } from "./quasi-newton.js";
import { everyPlace, firstDesign, furtherDesign, perturbed } from "./scatter.js";
import { Schedule } from "./schedule.js";
import type { DirectEnd, DirectOptions, Subject } from "./subject.js";
import { Surrogate } from "./surrogate.js";
import { Trend } from "./trend.js";

/** Above this many axes, the algebra of full matrices costs too much for each call. */
const MOST_MODELLED_AXES = 64;
/** The search gives up after at least so many calls for each axis without a gain of this many scales. */
const PATIENCE = 200;
const REAL_GAIN = 1e-9;
/** After so many turns in a row that found no new point, the methods have run dry. */
const MOST_IDLE_TURNS = 8;
/** Where the places cannot be counted, so many draws in a row that find no new one end the search. */
const MOST_IDLE_DRAWS = 2000;
const PLACES_PER_BREATH = 256;

function methodsFor(context: Context): Method[] {
  if (context.space.size > MOST_MODELLED_AXES) return [new QuasiNewton(context), new Lines(context)];
  const polish = new Polish(context);
  return [
    polish,
    new Hops(context, polish),
    new Cuts(context, () => polish.descent?.isKinked === true),
    new Trend(context),
    new Lines(context),
    new Surrogate(context),
    new Restarts(context, polish),
    new Evolution(context),
  ];
}

class Search {
  private readonly laboratory: Laboratory;
  private readonly schedule: Schedule;
  private readonly places: Iterator<Float64Array, void>;
  private designs = 0;

  constructor(
    private readonly subject: Subject,
    private readonly options: DirectOptions,
  ) {
    this.laboratory = new Laboratory(subject, options);
    this.schedule = new Schedule(methodsFor(this.laboratory), subject.axes.length);
    this.places = everyPlace(this.laboratory.space);
  }

  private get calls(): number {
    return this.laboratory.archive.samples.length;
  }

  private async play(turn: Turn): Promise<void> {
    for (let state = turn.next(); !state.done; ) state = turn.next(await this.laboratory.samplesAt(state.value));
    await this.subject.breathe();
  }

  private async takeTurn(): Promise<void> {
    const { laboratory, schedule, calls } = this;
    const { archive } = laboratory;
    const { best } = archive;
    const method = archive.isUsable(best) ? schedule.next() : undefined;
    await this.play(method?.turn() ?? furtherDesign(laboratory, this.designs++));
    if (method) schedule.record(method, archive.gain(best, archive.best), this.calls - calls);
  }

  /** Measures the next new places of a discrete space. False if there are none. */
  private async enumerate(): Promise<boolean> {
    const { laboratory } = this;
    const batch: Float64Array[] = [];
    for (let count = 1; batch.length < laboratory.width; count++) {
      const { done, value: place } = this.places.next();
      if (done) break;
      if (laboratory.isNew(place) && laboratory.region.contains(place)) batch.push(place);
      if (count % PLACES_PER_BREATH === 0) await this.subject.breathe();
    }
    await laboratory.samplesAt(batch);
    return batch.length > 0;
  }

  /** Measures any new place that chance turns up. False if it finds none. */
  private async stumble(draws: number): Promise<boolean> {
    const { laboratory, calls } = this;
    for (let draw = 0; draw < draws && this.calls === calls; draw++) {
      await laboratory.samplesAt([perturbed(laboratory)]);
      await this.subject.breathe();
    }
    return this.calls > calls;
  }

  async run(): Promise<DirectEnd> {
    const { archive, space } = this.laboratory;
    await this.play(firstDesign(this.laboratory));
    let record = { sample: archive.best, calls: this.calls };
    for (let idleTurns = 0; ; ) {
      const { calls } = this;
      if (idleTurns < MOST_IDLE_TURNS) await this.takeTurn();
      else if (space.continuous.length === 0) {
        if (!(await this.enumerate())) return "exhausted";
      } else if (!(await this.stumble(MOST_IDLE_DRAWS))) return "stalled";
      idleTurns = this.calls === calls ? idleTurns + 1 : 0;
      if (archive.gain(record.sample, archive.best) > REAL_GAIN) record = { sample: archive.best, calls: this.calls };
      const patience = Math.max(record.calls, PATIENCE * (space.size + 1));
      if (this.options.givesUp && this.calls - record.calls > patience) return "stalled";
    }
  }
}

export async function searchDirectly(subject: Subject, options: DirectOptions): Promise<DirectEnd> {
  return new Search(subject, options).run();
}
