/** A listener in another thread costs a message for each call, so it gets this many at once and this many a second. */
const BURST = 1000;
const CALLS_PER_SECOND = 1000;

/** Passes on what is printed as it comes. Of a flood it passes on larger pieces. */
export class Echo {
  private readonly startedAt = performance.now();
  private calls = 0;
  private waiting = "";

  constructor(private readonly listener: (text: string) => void) {}

  add(text: string): void {
    this.waiting += text;
    const seconds = (performance.now() - this.startedAt) / 1000;
    if (this.calls < BURST + CALLS_PER_SECOND * seconds) this.flush();
  }

  flush(): void {
    if (this.waiting === "") return;
    this.listener(this.waiting);
    this.waiting = "";
    this.calls++;
  }
}
