import { execFileSync, spawn } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export interface Exit {
  code: number | null;
  stdout: string;
  stderr: string;
}

export function runNode(args: string[], cwd: string, env = {}) {
  const child = spawn(process.execPath, args, { cwd, env: { ...process.env, ...env } });
  const written = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text) => {
      written[name] += text;
    });
  }
  const exit = new Promise<Exit>((resolve) => child.on("close", (code) => resolve({ code, ...written })));
  return { child, exit };
}

/** A fresh build of the package for one test file, and folders to use it in. Both are below build/, in reach of node_modules. */
export function workbench() {
  let home = "";
  beforeAll(() => {
    mkdirSync(join(ROOT, "build"), { recursive: true });
    home = mkdtempSync(join(ROOT, "build", "test-"));
    execFileSync(process.execPath, [join(ROOT, "scripts/bundle.mjs"), join(home, "dist")]);
    // Programs in the folders import "sppa" by its own name, through the real map of exports.
    copyFileSync(join(ROOT, "package.json"), join(home, "package.json"));
  });
  afterAll(() => rmSync(home, { recursive: true, force: true }));

  const folder = (files: Record<string, string | Uint8Array> = {}) => {
    const path = mkdtempSync(join(home, "folder-"));
    for (const [name, contents] of Object.entries(files)) {
      mkdirSync(dirname(join(path, name)), { recursive: true });
      writeFileSync(join(path, name), contents);
    }
    return path;
  };
  const built = (file: string) => join(home, "dist", file);
  const start = (cwd: string, args: string[], env = {}) => runNode([built("cli.js"), ...args], cwd, env);
  const sppa = (cwd: string, ...args: string[]) => start(cwd, args).exit;
  const json = async (cwd: string, ...args: string[]) => answerOf(await sppa(cwd, ...args, "--json"));
  return { folder, built, start, sppa, json };
}

export function answerOf({ code, stdout, stderr }: Exit) {
  return { ...JSON.parse(stdout), code, stderr };
}
