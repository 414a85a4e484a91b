/** The variables that may break a condition, so that pricing need not look at the others. */
export class Suspects {
  readonly list: Int32Array;
  count = 0;
  private readonly isListed: Uint8Array;

  constructor(capacity: number) {
    this.list = new Int32Array(capacity);
    this.isListed = new Uint8Array(capacity);
  }

  add(variable: number): void {
    if (this.isListed[variable] === 1) return;
    this.isListed[variable] = 1;
    this.list[this.count] = variable;
    this.count++;
  }

  /** The last of the list takes the place. */
  removeAt(place: number): void {
    this.isListed[this.list[place]] = 0;
    this.count--;
    this.list[place] = this.list[this.count];
  }

  clear(): void {
    while (this.count > 0) this.removeAt(this.count - 1);
  }
}
