/** The texts that the user has written in any tab, newest first, so that no tab's work is lost to another's. */
import { EXAMPLES } from "./examples.js";
import { areSame, hasOwnFiles, keepable, sizeOf } from "./files/side-file.js";
import { readSketch } from "./link.js";
import type { Sketch } from "./protocol.js";
import { ALL_TABS, keep, recall } from "./storage.js";

const KEY = "own-texts";
const VERSION = 1;
const MOST_TEXTS = 20;
/** A site may store some five million characters, and the editor's history needs its share. */
const MOST_CHARACTERS = 2_000_000;

/** The list, where the browser will not keep it. */
let unkept: readonly Sketch[] | undefined;

export function isOwnText(text: string): boolean {
  return text.trim() !== "" && ![...EXAMPLES.values()].includes(text);
}

export function isOwn(job: Sketch): boolean {
  return isOwnText(job.text) || hasOwnFiles(job);
}

/** As far as the browser keeps them. The settings do not count. */
export function isSameWork(one: Sketch, other: Sketch | undefined): boolean {
  return one.text === other?.text && areSame(keepable(one).files, keepable(other).files);
}

function readTexts(kept: unknown): Sketch[] {
  const { version, texts } = Object(kept);
  return version === VERSION ? texts.map(readSketch) : [];
}

export function ownTexts(): readonly Sketch[] {
  return unkept ?? recall(KEY, readTexts, ALL_TABS) ?? [];
}

/** Puts `job` first, in place of `earlier`, the text that it was edited from. */
export function keepOwnText(job: Sketch, earlier?: Sketch): void {
  const texts = [keepable(job)];
  let characters = 0;
  for (const other of ownTexts()) {
    if (isSameWork(other, job) || isSameWork(other, earlier)) continue;
    if (texts.length === MOST_TEXTS || characters > MOST_CHARACTERS) break;
    texts.push(other);
    characters += other.text.length + sizeOf(other.files);
  }
  unkept = keep(KEY, { version: VERSION, texts }, ALL_TABS) ? undefined : texts;
}
