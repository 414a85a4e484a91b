/**
 * Vilím's Θ-Λ tree ("Global constraints in scheduling", 2007). Its leaves are tasks in the order of their earliest
 * starts. The envelope is the greatest, over the leaves, of a leaf's base plus the work from it on. The grey envelope
 * may count one grey leaf too.
 */
export class EnvelopeTree {
  private firstLeaf = 1;
  private readonly work: Float64Array;
  private readonly envelopes: Float64Array;
  private readonly greyWork: Float64Array;
  private readonly greyEnvelopes: Float64Array;

  constructor(capacity: number) {
    const size = 4 * Math.max(1, capacity);
    this.work = new Float64Array(size);
    this.envelopes = new Float64Array(size);
    this.greyWork = new Float64Array(size);
    this.greyEnvelopes = new Float64Array(size);
  }

  get envelope(): number {
    return this.envelopes[1];
  }

  get greyEnvelope(): number {
    return this.greyEnvelopes[1];
  }

  clear(leaves: number): void {
    this.firstLeaf = 1 << (32 - Math.clz32(Math.max(1, leaves) - 1));
    for (let node = 2 * this.firstLeaf - 1; node > 0; node--) {
      this.work[node] = 0;
      this.greyWork[node] = 0;
      this.envelopes[node] = -Infinity;
      this.greyEnvelopes[node] = -Infinity;
    }
  }

  /** Leaves the sums above it stale, until `refresh` or `refreshAbove`. */
  place(leaf: number, base: number, work: number, isGrey: boolean): void {
    const node = this.firstLeaf + leaf;
    this.work[node] = isGrey ? 0 : work;
    this.envelopes[node] = isGrey ? -Infinity : base + work;
    this.greyWork[node] = work;
    this.greyEnvelopes[node] = base + work;
  }

  refresh(): void {
    for (let node = this.firstLeaf - 1; node > 0; node--) this.join(node);
  }

  set(leaf: number, base: number, work: number, isGrey: boolean): void {
    this.place(leaf, base, work, isGrey);
    for (let node = (this.firstLeaf + leaf) >> 1; node > 0; node >>= 1) this.join(node);
  }

  remove(leaf: number): void {
    this.set(leaf, -Infinity, 0, false);
  }

  private join(node: number): void {
    const { work, envelopes, greyWork, greyEnvelopes } = this;
    const left = 2 * node;
    const right = left + 1;
    work[node] = work[left] + work[right];
    envelopes[node] = larger(envelopes[right], envelopes[left] + work[right]);
    greyWork[node] = larger(greyWork[left] + work[right], work[left] + greyWork[right]);
    const fromLeft = larger(envelopes[left] + greyWork[right], greyEnvelopes[left] + work[right]);
    greyEnvelopes[node] = larger(greyEnvelopes[right], fromLeft);
  }

  /** The last leaf from which the envelope is reached. */
  criticalLeaf(from = 1): number {
    let node = from;
    while (node < this.firstLeaf)
      node = this.envelopes[node] === this.envelopes[2 * node + 1] ? 2 * node + 1 : 2 * node;
    return node - this.firstLeaf;
  }

  /** Where the grey envelope is the higher: the leaf from which it is reached, and the grey one that it counts. */
  greyCause(): { first: number; grey: number } {
    const { work, envelopes, greyWork, greyEnvelopes, firstLeaf } = this;
    let node = 1;
    while (node < firstLeaf) {
      const left = 2 * node;
      if (greyEnvelopes[node] === greyEnvelopes[left + 1]) node = left + 1;
      else if (greyEnvelopes[node] !== envelopes[left] + greyWork[left + 1]) node = left;
      else {
        let grey = left + 1;
        while (grey < firstLeaf)
          grey = greyWork[grey] === greyWork[2 * grey] + work[2 * grey + 1] ? 2 * grey : 2 * grey + 1;
        return { first: this.criticalLeaf(left), grey: grey - firstLeaf };
      }
    }
    return { first: node - firstLeaf, grey: node - firstLeaf };
  }
}

/** `Math.max` is slower, for its care of NaN and −0. */
function larger(a: number, b: number): number {
  return Math.max(a, b);
}
