import {
  chmodSync,
  linkSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { withoutSymlinks } from "../../../../../test/testing/posix.js";
import { diskHost } from "./disk-host.js";

const outer = mkdtempSync(join(tmpdir(), "sppa-host-"));
const work = join(outer, "work");
mkdirSync(join(work, "models"), { recursive: true });
writeFileSync(join(outer, "kept"), "kept");
if (!withoutSymlinks) {
  symlinkSync(outer, join(work, "up"));
  symlinkSync(join(outer, "kept"), join(work, "link"));
  symlinkSync(join(outer, "new"), join(work, "dangling"));
}
afterAll(() => rmSync(outer, { recursive: true }));

const throughLinks = withoutSymlinks ? [] : ["up/new", "link", "dangling"];
test.each(["../new", "../work2", join(outer, "new"), ...throughLinks])("does not write to path %#", (path) => {
  expect(() => diskHost(work).writeFile(path, "text", false)).toThrow(`cannot write ${path}`);
  expect(readdirSync(outer).sort()).toEqual(["kept", "work"]);
  expect(readFileSync(join(outer, "kept"), "utf8")).toBe("kept");
});

test("reads beside the model, except what the model has written", () => {
  const host = diskHost(work);
  const read = (path: string) => Buffer.from(host.readFile(path, "models/m")).toString();
  writeFileSync(join(work, "models/..t"), "beside");
  writeFileSync(join(work, "only"), "here");
  expect([read("..t"), read("only")]).toEqual(["beside", "here"]);
  host.writeFile("..t", "a", false);
  host.writeFile("..t", "b", true);
  expect(read("..t")).toBe("ab");
});

function folderWith(files) {
  const folder = mkdtempSync(join(work, "case-"));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const contents = () =>
    Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]));
  return { folder, contents };
}

test("a replayed write is not made twice", () => {
  const { folder, contents } = folderWith({ log: "once" });
  diskHost(folder, { isReplaying: () => true }).writeFile("log", "once", true);
  expect(contents()).toEqual({ log: "once" });
});

test.skipIf(withoutSymlinks)("a file keeps its mode, and a link stays a link", () => {
  const { folder, contents } = folderWith({ real: "old" });
  chmodSync(join(folder, "real"), 0o640);
  symlinkSync("real", join(folder, "link"));
  diskHost(folder).writeFile("link", "new", false);
  expect(contents()).toEqual({ real: "new", link: "new" });
  expect(lstatSync(join(folder, "link")).isSymbolicLink()).toBe(true);
  expect(statSync(join(folder, "real")).mode & 0o777).toBe(0o640);
});

test("an input is known under any name", () => {
  const { folder } = folderWith({ model: "text" });
  linkSync(join(folder, "model"), join(folder, "alias"));
  const host = diskHost(folder, { inputs: [join(folder, "model")] });
  expect(() => host.writeFile("alias", "x", true)).toThrow("one of the input files");
});
