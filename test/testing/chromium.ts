import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";
import { preview } from "vite";

const { CHROMIUM, PATH = "" } = process.env;
const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** A program named by CHROMIUM is taken on trust, so that the tests fail rather than skip if it is absent. */
const executablePath =
  CHROMIUM ||
  PATH.split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find(isProgram);

/** Why tests in a browser must be skipped, if they must. */
export const withoutChromium: string | undefined = executablePath
  ? undefined
  : "Chromium is not on PATH; install it, or set CHROMIUM to its path";

/** Headless, and without the sandbox, which does not start as root. */
export function launchChromium(): Promise<Browser> {
  if (withoutChromium) throw new Error(withoutChromium);
  return chromium.launch({ executablePath, chromiumSandbox: false });
}

export interface Site {
  /** Ends with a slash. */
  readonly url: string;
  close(): Promise<void>;
}

/** Serves the files of a folder on a free port of 127.0.0.1, under the path `base`. A missing file is a 404. */
export async function serveFolder(folder: string, base = "/"): Promise<Site> {
  const server = await preview({
    configFile: false,
    root: folder,
    base,
    appType: "mpa",
    logLevel: "silent",
    build: { outDir: "." },
    preview: { host: "127.0.0.1", port: 0 },
  });
  const [url] = server.resolvedUrls?.local ?? [];
  return { url, close: () => server.close() };
}
