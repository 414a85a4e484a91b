// Times whole processes that build each model of models/ and write it as an LP file: from text, and by calls.
// Usage: see `npm run bench -- generation --help`.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parseArgs } from "node:util";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const defaults = { n: "500", runs: "3", only: "", build: here("../dist") };
const { values: options } = parseArgs({
  options: Object.fromEntries(
    Object.entries(defaults).map(([name, value]) => [name, { type: "string", default: value }]),
  ),
});
const scratch = mkdtempSync(join(tmpdir(), "sppa-generation-"));
const [output, meter] = [join(scratch, "out.lp"), join(scratch, "meter.cjs")];
const url = (path) => JSON.stringify(pathToFileURL(path).href);
const built = (file) => resolve(options.build, file);

/** The quickest of some runs: its seconds, and its peak resident megabytes. */
function measure(args) {
  const runs = Array.from({ length: Number(options.runs) }, () => {
    const started = performance.now();
    const { status, stderr } = spawnSync(process.execPath, ["--require", meter, ...args], { encoding: "utf8" });
    if (status !== 0) throw new Error(stderr);
    return [(performance.now() - started) / 1000, Number(stderr.trim().split("\n").at(-1)) / 1024];
  });
  const [seconds, megabytes] = runs.reduce((best, run) => (run[0] < best[0] ? run : best));
  return `${seconds.toFixed(2).padStart(6)} s ${megabytes.toFixed(0).padStart(5)} MB`;
}

try {
  writeFileSync(meter, 'process.on("exit", () => console.error(process.resourceUsage().maxRSS));');
  console.log(
    `n = ${options.n}`.padEnd(10) + "from text".padStart(17) + "by calls".padStart(19) + "LP file".padStart(11),
  );
  for (const name of ["median", "heat", "network"].filter((each) => new RegExp(options.only).test(each))) {
    const text = measure([
      built("cli.js"),
      "export",
      here(`models/${name}.sppa-model`),
      "--set",
      `n=${options.n}`,
      "-o",
      output,
    ]);
    const program = `
      import * as sppa from ${url(built("index.js"))};
      import { saveModel } from ${url(built("node.js"))};
      import { ${name} } from ${url(here("models/by-api.mjs"))};
      await saveModel(${name}(sppa, ${Number(options.n)}), ${JSON.stringify(output)});`;
    const calls = measure(["--input-type=module", "--eval", program]);
    console.log(`${name.padEnd(10)}${text}  ${calls}${(statSync(output).size / 2 ** 20).toFixed(0).padStart(8)} MB`);
  }
} finally {
  rmSync(scratch, { recursive: true });
}
