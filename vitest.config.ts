import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^sppa$/, replacement: source("src/index.ts") },
      { find: /^sppa\/node$/, replacement: source("src/node.ts") },
      { find: /^sppa\/pool$/, replacement: source("src/pool.ts") },
    ],
  },
  test: {
    include: ["{packages/*/src,test}/**/*.test.ts"],
    setupFiles: ["test/testing/audit.ts"],
    testTimeout: 120_000,
    maxConcurrency: 3,
    // Vitest leaves one core to itself, which on a small machine is half of them.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    hookTimeout: 120_000,
    reporters: process.env.TURBO_HASH ? ["verbose"] : ["default"],
  },
});
