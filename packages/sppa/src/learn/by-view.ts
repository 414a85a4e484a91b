/** Items grouped by view, in flat arrays. Those of a view are `items[start[view]]` up to that of the next. */
export class ByView {
  readonly start: Int32Array;
  readonly items: Int32Array;

  /** Item k belongs to `views[k]`. */
  constructor(viewCount: number, views: readonly number[]) {
    const start = new Int32Array(viewCount + 1);
    for (const view of views) start[view + 1]++;
    for (let view = 0; view < viewCount; view++) start[view + 1] += start[view];
    const next = start.slice();
    this.start = start;
    this.items = new Int32Array(views.length);
    for (let item = 0; item < views.length; item++) this.items[next[views[item]]++] = item;
  }
}
