import { join } from "node:path";
import { expect, test } from "vitest";
import { runNode, workbench } from "./testing/workbench.js";

const { folder, json } = workbench();
const MODEL = "var x >= 1; minimize f: x;";
const FILES = {
  "sppa.config.json": '{ "backend": "glpk" }',
  plain: MODEL,
  own: `option backend highs; ${MODEL}`,
  "near/sppa.config.json": '// the nearest\n{ "backend": "jslp", "gap": 0.5 }',
  "near/below/plain": MODEL,
  "bad/sppa.config.json": '{ "backend": "gplk" }',
  "bad/plain": MODEL,
};

/** What `expression` gives in a program that uses the built package, or the message of its error. */
async function evaluated(cwd, expression) {
  const program = `import { pathToFileURL } from "node:url";
    import { solve } from "sppa";
    import { loadConfig, loadModel } from "sppa/node";
    const backendOf = async (path, options) => (await solve(await loadModel(path), options)).backend;
    console.log(JSON.stringify(await (async () => ${expression})().catch((error) => error.message)));`;
  const { stdout } = await runNode(["--input-type=module", "-e", program], cwd).exit;
  return JSON.parse(stdout);
}

test.each([
  ["plain", "glpk"],
  ["own", "highs"],
  ["near/below/plain", "jslp"],
])("%s is solved on %s, as by the command", async (path, backend) => {
  const cwd = folder(FILES);
  expect((await json(cwd, "solve", path)).backend).toBe(backend);
  const ways = [`await loadConfig("${path}")`, `{ ...await loadConfig("${path}"), seed: 2 }`];
  expect(await evaluated(cwd, `[${ways.map((way) => `await backendOf("${path}", ${way})`)}]`)).toEqual([
    backend,
    backend,
  ]);
});

test("a changed option is an argument, which comes before the model's", async () => {
  expect(await evaluated(folder(FILES), 'backendOf("own", { ...await loadConfig(), backend: "jslp" })')).toBe("jslp");
});

test("takes a folder or a URL, and falls back on the working directory", async () => {
  const places = '"near", "near/below/", pathToFileURL("near"), pathToFileURL("near/below/plain").href';
  const loaded = await evaluated(folder(FILES), `Promise.all([${places}].map(loadConfig))`);
  expect(loaded).toEqual(Array(4).fill({ backend: "jslp", gap: 0.5 }));
  const elsewhere = JSON.stringify(join(folder({ plain: MODEL }), "plain"));
  expect(await evaluated(folder(FILES), `loadConfig(${elsewhere})`)).toEqual({ backend: "glpk" });
  expect(await evaluated(folder(), "loadConfig()")).toEqual({});
});

test("refuses what the command refuses", async () => {
  const cwd = folder(FILES);
  const [{ message }] = (await json(cwd, "solve", "bad/plain")).errors;
  expect(await evaluated(cwd, 'loadConfig("bad/plain")')).toContain(`sppa.config.json:1:14: ${message}`);
  expect(await evaluated(cwd, 'loadConfig("absent")')).toBe("cannot read absent: there is no such file or folder");
});
