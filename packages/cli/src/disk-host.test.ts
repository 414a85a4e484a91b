import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { diskHost } from "./disk-host.js";

const outer = mkdtempSync(join(tmpdir(), "sppa-host-"));
const work = join(outer, "work");
mkdirSync(join(work, "models"), { recursive: true });
writeFileSync(join(outer, "kept"), "kept");
symlinkSync(outer, join(work, "up"));
symlinkSync(join(outer, "kept"), join(work, "link"));
symlinkSync(join(outer, "new"), join(work, "dangling"));
afterAll(() => rmSync(outer, { recursive: true }));

test.each(["../new", "../work2", join(outer, "new"), "up/new", "link", "dangling"])(
  "does not write to path %#",
  (path) => {
    expect(() => diskHost(work).writeFile(path, "text", false)).toThrow(`cannot write ${path}`);
    expect(readdirSync(outer).sort()).toEqual(["kept", "work"]);
    expect(readFileSync(join(outer, "kept"), "utf8")).toBe("kept");
  },
);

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
