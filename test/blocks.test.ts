import { parse, solve } from "sppa";
import { expect, test } from "vitest";

test("a block that is pinned where a helper term has no value proves nothing of the others", async () => {
  // The angle is π/4 for every positive y, and 0 at y = 0, where its formula divides 0 by 0.
  const model = parse(
    "var y{1..2} >= -3, <= 2; minimize f: sum{i in 1..2} (1.5 * y[i] - 3 * atan2(1.5 * y[i], 1.5 * y[i]));",
  );
  const reached = 2 * (0.75 - (3 * Math.PI) / 4);
  const found = new AbortController();
  const onProgress = ({ objective }) => objective !== null && objective <= reached && found.abort();
  const { bound, objective } = await solve(model, { signal: found.signal, onProgress });
  expect(objective).toBeLessThanOrEqual(reached);
  expect(bound ?? -Infinity).toBeLessThanOrEqual(objective);
});
