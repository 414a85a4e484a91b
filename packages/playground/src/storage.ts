/** Keeps work over a reload. Each tab has its own copy, and a new tab starts from the one that was last changed. */
export const THIS_TAB = ["sessionStorage"] as const;
export const ALL_TABS = ["localStorage"] as const;
const BOTH = [...THIS_TAB, ...ALL_TABS];
const PREFIX = "sppa-playground:";

export type Stores = readonly (typeof BOTH)[number][];

/** What `read` makes of the value kept under `key`, or `undefined` if there is none or it throws. */
export function recall<Value>(key: string, read: (kept: unknown) => Value, stores: Stores = BOTH): Value | undefined {
  for (const store of stores) {
    try {
      const kept = window[store].getItem(PREFIX + key);
      if (kept !== null) return read(JSON.parse(kept));
    } catch {
      // Storage may be forbidden, or hold what another version wrote.
    }
  }
  return undefined;
}

/** False if storage is full or forbidden. */
export function keep(key: string, value: unknown, stores: Stores = BOTH): boolean {
  try {
    const text = JSON.stringify(value);
    for (const store of stores) window[store].setItem(PREFIX + key, text);
    return true;
  } catch {
    return false;
  }
}
