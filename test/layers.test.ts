// The rules of docs/architecture.md on who may import what.
import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** Lowest first. Each may import only from earlier rows. */
const PACKAGES = [["core"], ["dsl", "backends", "formats"], ["sppa"], ["runtime", "editor"], ["cli", "playground"]];
const SOLVER_FOLDERS = [
  ["problem"],
  ["bounds", "run"],
  ["reformulate", "presolve"],
  ["verify"],
  ["local", "relax", "contraction", "learn", "sample"],
  ["heuristics"],
  ["tree"],
  ["engines"],
  ["explain", "export", "compat"],
  ["again"],
  ["solve.ts"],
  ["verify-plan.ts"],
  ["index.ts"],
];
const MAY_USE_NODE = /^packages\/(cli\/|runtime\/src\/node\b)/;
/** A message may quote an import, but then a closing quote follows it. */
const IMPORT = /(?:\bfrom|\bimport\(?|\bnew URL\()\s*"([^"]+)"(?!['`])/g;

const packageOf = (path) => path.split("/")[1];
const solverFolderOf = (path) => path.match(/^packages\/sppa\/src\/([^/]+)/)?.[1].replace(/\.js$/, ".ts");
const isTest = (path) => /\.test\.ts$|\/testing\//.test(path);

function orderFault(rows, from, to) {
  const [above, below] = [from, to].map((name) => rows.findIndex((row) => row.includes(name)));
  if (above < 0 || below < 0) return `${above < 0 ? from : to} has no place in the layers`;
  return from === to || below < above ? undefined : `${from} may not import from ${to}`;
}

function relativeFault(path, target) {
  const [root, name, folder] = target.split("/");
  if (root !== "packages") return isTest(path) ? undefined : "it leaves its package";
  if (name !== packageOf(path)) return `it reaches into the ${folder === "src" ? "source" : folder} of ${name}`;
  if (isTest(path) || !solverFolderOf(path)) return undefined;
  return orderFault(SOLVER_FOLDERS, solverFolderOf(path), solverFolderOf(target));
}

function workspaceFault(path, specifier) {
  const [, scopedName, ...rest] = specifier.split("/");
  const name = scopedName === "driver" ? "sppa" : scopedName;
  const subpath = [".", ...rest].join("/");
  const { exports = {} } = JSON.parse(readFileSync(`${ROOT}/packages/${name}/package.json`, "utf8"));
  if (!(subpath in exports)) return `${name} does not export ${subpath}`;
  return isTest(path) ? undefined : orderFault(PACKAGES, packageOf(path), name);
}

function faultOf(path, specifier) {
  if (specifier.startsWith(".")) return relativeFault(path, posix.join(posix.dirname(path), specifier));
  if (specifier.startsWith("@sppa/")) return workspaceFault(path, specifier);
  if (isTest(path)) return undefined;
  if (/^sppa(\/|$)/.test(specifier)) return "the public entries are above every package";
  const needsNode = specifier.startsWith("node:") || isBuiltin(specifier);
  return needsNode && !MAY_USE_NODE.test(path) ? "it must run in browsers too" : undefined;
}

function sourceFiles() {
  return readdirSync(`${ROOT}/packages`).flatMap((name) =>
    readdirSync(`${ROOT}/packages/${name}/src`, { recursive: true })
      .map((file) => `packages/${name}/src/${file.replaceAll("\\", "/")}`)
      .filter((path) => path.endsWith(".ts")),
  );
}

const importsOf = (path) => Array.from(readFileSync(`${ROOT}/${path}`, "utf8").matchAll(IMPORT), ([, name]) => name);

test("no import runs against the layers", () => {
  const imports = sourceFiles().flatMap((path) => importsOf(path).map((specifier) => ({ path, specifier })));
  expect(imports).toContainEqual({ path: "packages/sppa/src/engines/router.ts", specifier: "./nonlinear.js" });
  const faults = imports.flatMap(({ path, specifier }) => {
    const fault = faultOf(path, specifier);
    return fault ? [`${path} imports ${specifier}: ${fault}`] : [];
  });
  expect(faults).toEqual([]);
});

test("every index lists its names by hand", () => {
  const starred = [...sourceFiles(), "src/index.ts", "src/node.ts", "src/pool.ts"].filter((path) =>
    /^export (type )?\* from/m.test(readFileSync(`${ROOT}/${path}`, "utf8")),
  );
  expect(starred).toEqual([]);
});

test.each([
  ["packages/sppa/src/problem/form.ts", "../verify/ledger.js", "problem may not import from verify"],
  ["packages/sppa/src/relax/lift.ts", "../local/tape.js", "relax may not import from local"],
  ["packages/sppa/src/engines/linear.ts", "../solve.js", "engines may not import from solve.ts"],
  ["packages/sppa/src/misc/any.ts", "../problem/form.js", "misc has no place in the layers"],
  ["packages/formats/src/lp.ts", "@sppa/backends", "formats may not import from backends"],
  ["packages/dsl/src/load.ts", "@sppa/driver", "dsl may not import from sppa"],
  ["packages/playground/src/main.test.ts", "../../dsl/src/load.js", "it reaches into the source of dsl"],
  ["packages/dsl/src/load.ts", "../../core/build/names-of.js", "it reaches into the build of core"],
  ["packages/dsl/src/load.test.ts", "../../core/build/names-of.js", "it reaches into the build of core"],
  ["packages/dsl/src/load.ts", "@sppa/core/src/names-of.js", "core does not export ./src/names-of.js"],
  ["packages/dsl/src/load.test.ts", "@sppa/core/src/names-of.js", "core does not export ./src/names-of.js"],
  ["packages/core/src/host.ts", "sppa", "the public entries are above every package"],
  ["packages/cli/src/main.ts", "sppa/node", "the public entries are above every package"],
  ["packages/core/src/host.ts", "../../../src/index.js", "it leaves its package"],
  ["packages/core/src/host.ts", "../../../dist/index.js", "it leaves its package"],
  ["packages/core/src/host.ts", "fs", "it must run in browsers too"],
  ["packages/core/src/host.ts", "fs/promises", "it must run in browsers too"],
  ["packages/core/src/host.ts", "node:fs", "it must run in browsers too"],
])("%s may not import %s", (path, specifier, fault) => {
  expect(faultOf(path, specifier)).toBe(fault);
});
