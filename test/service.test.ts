import { once } from "node:events";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { ROOT, runNode, workbench } from "./testing/workbench.js";

const { folder } = workbench();

test("the example service answers with a plan, a proof that there is none, or the client's fault", async () => {
  const here = folder();
  cpSync(join(ROOT, "examples"), here, { recursive: true });
  const { child } = runNode(["service/server.mjs", "0"], here);
  onTestFinished(() => void child.kill("SIGKILL"));
  const [url] = await once(child.stdout, "data");
  const post = async (body) => {
    const response = await fetch(url.trim(), { method: "POST", body });
    return { code: response.status, ...(await response.json()) };
  };
  const demand = (Oslo) => JSON.stringify({ demand: { Oslo, Zug: 0, "San Remo": 0 } });
  const plan = await post(demand(10));
  expect(plan).toMatchObject({ code: 200, status: "optimal", objective: 30 });
  expect(plan.ship).toContainEqual({ PLANTS: "north", TOWNS: "Oslo", value: 10 });
  expect(await post(demand(1000))).toMatchObject({ code: 200, status: "infeasible" });
  expect(await post('{"demnad": 1}')).toMatchObject({
    code: 400,
    error: expect.stringContaining("did you mean demand?"),
  });
  expect(await post("{")).toMatchObject({ code: 400 });
});
