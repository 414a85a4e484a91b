// A Redis of one's own on loopback, for tests and benchmarks.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";

export async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  return port;
}

/** It keeps nothing on disk, so a restart forgets all. */
export async function startRedis(password, port) {
  port ??= await freePort();
  const flags = ["--port", `${port}`, "--bind", "127.0.0.1", "--save", "", "--requirepass", password];
  const server = spawn("redis-server", flags, { stdio: ["ignore", "pipe", "inherit"] });
  const closed = once(server, "close");
  await new Promise((resolve, reject) => {
    server.stdout.on("data", (text) => /Ready to accept/.test(text) && resolve());
    closed.then(() => reject(new Error("redis-server ended")), reject);
  });
  const kill = () => {
    server.kill("SIGKILL");
    return closed;
  };
  return { port, url: `redis://:${password}@127.0.0.1:${port}`, kill, freeze: () => server.kill("SIGSTOP") };
}
