/** Keeps work over a reload. Each tab has its own copy, and a new tab starts from the latest of any. */
const STORES = ["sessionStorage", "localStorage"] as const;
const PREFIX = "sppa-playground:";

/** What `read` makes of the value kept under `key`, or `undefined` if there is none or it throws. */
export function recall<Value>(key: string, read: (kept: unknown) => Value): Value | undefined {
  for (const store of STORES) {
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
export function keep(key: string, value: unknown): boolean {
  try {
    const text = JSON.stringify(value);
    for (const store of STORES) window[store].setItem(PREFIX + key, text);
    return true;
  } catch {
    return false;
  }
}
