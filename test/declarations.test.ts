// The reports in api/ are made from the declarations that are shipped, and `npm run api:check` keeps them current.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as main from "sppa";
import * as node from "sppa/node";
import { expect, test } from "vitest";
import { ROOT } from "./testing/workbench.js";

const DECLARED_VALUE = /^export (?:abstract )?(?:class|function|const|enum) (\w+)/gm;

test.each([
  ["sppa", main],
  ["sppa-node", node],
])("the values that %s declares are those that it has at run time", (name, entry) => {
  const report = readFileSync(join(ROOT, "api", `${name}.api.md`), "utf8");
  const declared = new Set(Array.from(report.matchAll(DECLARED_VALUE), ([, value]) => value));
  expect(Object.keys(entry).sort()).toEqual([...declared].sort());
});
