import { availableParallelism } from "node:os";
import type { Job } from "../../job.js";
import { optimizeOnlyHotCode } from "./tiering.js";

const TRIFLE =
  "Minimize\n 3 a + 5 b + 4 c + 9 d\nSubject To\n a + b <= 45\n c + d <= 70\n a + c >= 30\n b + d >= 35\nEnd";

/**
 * V8 compiles a WebAssembly function on its first call, and threads share the code. So solving a trifle in this idle
 * thread, while the worker reads the model, spares the worker that wait.
 */
export async function warmUpHighs({
  command,
  solver,
  options: { backend = "highs", strategy } = {},
}: Job): Promise<void> {
  if (command !== "solve" || solver || backend !== "highs" || strategy === "local" || availableParallelism() < 2)
    return;
  try {
    const { default: load } = await import("highs");
    optimizeOnlyHotCode();
    const ignore = (): void => {};
    (await load({ print: ignore, printErr: ignore })).solve(TRIFLE);
  } catch {
    // The worker meets the same fault, and reports it.
  }
}
