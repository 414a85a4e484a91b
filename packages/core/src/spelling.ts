import damerauLevenshtein from "damerau-levenshtein";

/** A slip is an edit, or a swap of neighbours, in so many characters, and a word has at most so many slips. */
const CHARACTERS_PER_SLIP = 3;
const MAX_SLIPS = 3;
/** Comparing longer words with many candidates would take too long. */
const MAX_WORD_LENGTH = 60;

/** "; did you mean capacity?" if a candidate is near enough to `word` to be what was meant, otherwise nothing. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  if (word.length > MAX_WORD_LENGTH) return "";
  let best: string | undefined;
  let allowed = Math.min(MAX_SLIPS, Math.floor(word.length / CHARACTERS_PER_SLIP));
  const letters = [...word.toLowerCase()];
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) > allowed) continue;
    const lowered = candidate.toLowerCase();
    // Each letter that the candidate lacks takes a step, and counting those is far quicker than the distance.
    if (letters.reduce((lacking, letter) => lacking + Number(!lowered.includes(letter)), 0) > allowed) continue;
    const { steps } = damerauLevenshtein(word.toLowerCase(), lowered);
    if (steps > allowed) continue;
    best = candidate;
    allowed = steps - 1;
  }
  return best === undefined ? "" : `; did you mean ${best}?`;
}
