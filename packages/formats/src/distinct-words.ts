/** Hands out words, each once. One that is taken gets a number: `x`, `x_2`, `x_3`. */
export class DistinctWords {
  /** For each word that is taken, the last number that was tried after it. */
  private readonly uses = new Map<string, number>();

  claim(wish: string): string {
    let word = wish;
    let count = this.uses.get(wish) ?? 1;
    while (this.uses.has(word)) {
      count++;
      word = `${wish}_${count}`;
    }
    this.uses.set(word, 1);
    this.uses.set(wish, count);
    return word;
  }
}
