/** Windows has none, but ends the children of a Node process with it. */
export const HAS_PROCESS_GROUPS: boolean = process.platform !== "win32";

/** Ends a process that leads a group, with all that it has started. */
export function killGroup(leader: number, signal: NodeJS.Signals = "SIGKILL"): void {
  try {
    process.kill(HAS_PROCESS_GROUPS ? -leader : leader, signal);
  } catch {
    // They have all ended already.
  }
}
