// A web service that solves the shipping model for the data that it is sent.
//   node examples/service/server.mjs [PORT]
//   curl -d '{"demand": {"Oslo": 20, "Zug": 35, "San Remo": 50}}' http://127.0.0.1:8080/plans
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { ModelError } from "sppa";
import { Pool, PoolError } from "sppa/pool";

const MODEL = readFileSync(new URL("../shipping.sppa-model", import.meta.url), "utf8");
const MOST_BYTES = 1_000_000;
const SECONDS = 10;

const pool = new Pool({ maxQueue: 100, memoryLimit: 1024 });

async function plan(request, signal) {
  if (request.method !== "POST" || request.url !== "/plans") return [404, { error: "POST your data to /plans" }];
  if (!(Number(request.headers["content-length"]) <= MOST_BYTES))
    return [413, { error: `send a Content-Length of at most ${MOST_BYTES}` }];
  const data = await json(request);
  if (typeof data !== "object" || data === null) return [400, { error: "send an object of sets and parameters" }];
  const result = await pool.solve(MODEL, { data, timeLimit: SECONDS, signal });
  const { status, objective, message } = result;
  return [200, { status, objective, message, ship: objective === null ? [] : result.rows("ship") }];
}

function refusal(error) {
  if (error instanceof ModelError || error instanceof SyntaxError) return [400, { error: error.message }];
  if (error instanceof PoolError && error.reason === "full") return [503, { error: error.message }];
  console.error(error);
  return [500, { error: "the solve failed" }];
}

const server = createServer(async (request, response) => {
  // A client that leaves frees its worker.
  const left = new AbortController();
  response.on("close", () => left.abort());
  const [code, body] = await plan(request, left.signal).catch(refusal);
  response.writeHead(code, { "content-type": "application/json" }).end(JSON.stringify(body));
});

server.listen(Number(process.argv[2] ?? 8080), "127.0.0.1", () => {
  console.log(`http://127.0.0.1:${server.address().port}/plans`);
});

// Requests under way are answered with the best plan so far.
process.on("SIGTERM", async () => {
  server.close();
  await pool.close();
  setImmediate(() => server.closeIdleConnections());
});
