import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const PACKAGE_FOLDER = /^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/;

function noticeOf(folder) {
  const read = (file) => readFileSync(join(folder, file), "utf8");
  const { name, version, license } = JSON.parse(read("package.json"));
  const file = readdirSync(folder).find((file) => /^(un)?licen[cs]e/i.test(file));
  if (file === undefined) throw new Error(`${name} has no licence file to put in the notices`);
  return `${name} ${version} (${license})\n\n${read(file).trim()}\n`;
}

/** The name, version and licence text of each installed package that holds one of these files. */
export function licenceNotices(paths) {
  const folders = new Set(paths.flatMap((path) => path.match(PACKAGE_FOLDER) ?? []));
  const notices = new Set([...folders].sort().map(noticeOf));
  return ["The files in this folder include the following libraries.\n", ...notices].join(`\n${"-".repeat(80)}\n`);
}
