import type { Backend, Diagnostic, Model, Settings } from "@sppa/core";
import type { InstalledSolver, Journal, Previous, Start, StartHelper } from "@sppa/driver";
import type { Script } from "@sppa/dsl";
import type { Job } from "../job.js";
import type { Written } from "../outcome.js";
import type { Notify, Sequel, Sources } from "../protocol.js";
import type { Plugin } from "./plugin.js";

/** Hears what a model's statements print, while they run. */
export type Echo = (text: string) => void;

/** A job whose model has been built, or whose script is ready to run. */
export interface OpenJob {
  readonly model: Model | Script;
  /** What was read for it, if the job does not hold it all. */
  readonly sources?: Sources;
  /** The options that hold where neither the job nor the model sets them. */
  readonly config?: Settings;
  /** A solver of the user's own, which takes the place of the model's and the config's. */
  readonly backend?: Backend;
  readonly solver?: InstalledSolver;
  readonly journal?: Journal;
  readonly start?: Start;
  readonly previous?: Previous;
  /** Doubts about the file of the start. */
  readonly warnings?: readonly Diagnostic[];
  /** Writes a model to the job's `outputPath`. */
  save?(model: Model): Promise<Written>;
}

/** The files and programs of a machine. */
export interface Disk {
  open(job: Job, echo: Echo): Promise<OpenJob>;
  /** Builds the same model again, from what an earlier worker read, and without writing its files twice. */
  reopen(job: Job, echo: Echo, sequel: Sequel): Promise<Model>;
  /** The same job with its model, its data files and its config inside it. */
  seal(job: Job): Promise<Job>;
  /** A file that the model of `job` names. */
  readFile(path: string, from: string | undefined, job: Job): Uint8Array;
  solverNamed(name: string): InstalledSolver;
}

/** What a worker gets from the place where it runs. */
export interface WorkerHost {
  readonly notify: Notify;
  readonly disk?: Disk;
  loadPlugins(modules: readonly string[] | undefined): Promise<Plugin>;
  readonly startHelper: StartHelper;
  /** A backend comes over the network, which must not count as the time of a solve. */
  readonly downloadsBackends?: boolean;
  /** Tells of a stop while the worker is too busy to read messages, where memory can be shared. */
  isStopAsked?(): boolean;
}
