// Times the reading of a generated MPS file, beside native HiGHS if it is on PATH. Each is a whole process.
import { spawnSync } from "node:child_process";
import { closeSync, mkdtempSync, openSync, rmSync, statSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";

const MEGABYTE = 1e6;
const ENTRIES_PER_COLUMN = 6;
const COLUMNS_PER_ROW = 3;
/** With its entries, its cost and its bound. */
const BYTES_PER_COLUMN = 246;
const { values: options } = parseArgs({
  options: {
    megabytes: { type: "string", default: "100" },
    runs: { type: "string", default: "3" },
    build: { type: "string", default: `${import.meta.dirname}/../dist` },
  },
});

function* mpsPieces(columns) {
  const rows = Math.ceil(columns / COLUMNS_PER_ROW);
  yield "NAME generated\nROWS\n N cost\n";
  for (let row = 0; row < rows; row++) yield ` ${"LGE"[row % 3]} row_${row}\n`;
  yield "COLUMNS\n";
  for (let column = 0; column < columns; column++) {
    yield `    flow_${column} cost ${1 + (column % 97) / 8}\n`;
    for (let k = 0; k < ENTRIES_PER_COLUMN; k++)
      yield `    flow_${column} row_${(column * 7919 + k * Math.floor(rows / ENTRIES_PER_COLUMN)) % rows} ${((((column + k) * 31) % 1999) + 1) / 100}\n`;
  }
  yield "RHS\n";
  for (let row = 0; row < rows; row++) yield `    rhs row_${row} ${100 + (row % 50)}\n`;
  yield "BOUNDS\n";
  for (let column = 0; column < columns; column++) yield ` UP bnd flow_${column} ${10 + (column % 13)}\n`;
  yield "ENDATA\n";
}

function writePieces(path, pieces) {
  const file = openSync(path, "w");
  let text = "";
  for (const piece of pieces) {
    text += piece;
    if (text.length < MEGABYTE) continue;
    writeSync(file, text);
    text = "";
  }
  writeSync(file, text);
  closeSync(file);
}

const folder = mkdtempSync(join(tmpdir(), "sppa-bench-"));
const path = join(folder, "model.mps");

/** The least seconds of a process, and what it printed. `undefined` if there is no such program. */
function timed(program, args) {
  const runs = Array.from({ length: Number(options.runs) }, () => {
    const startedAt = performance.now();
    const { error, stdout, stderr } = spawnSync(program, args, { cwd: folder, encoding: "utf8" });
    return error ? undefined : { seconds: (performance.now() - startedAt) / 1000, output: (stdout + stderr).trim() };
  });
  return runs.toSorted((a, b) => a.seconds - b.seconds)[0];
}

try {
  writePieces(path, mpsPieces(Math.round((Number(options.megabytes) * MEGABYTE) / BYTES_PER_COLUMN)));
  const program = `const { loadModel } = await import(${JSON.stringify(pathToFileURL(resolve(options.build, "node.js")))});
    const { columns, rows } = (await loadModel("model.mps")).view;
    console.log(columns.count, "columns,", rows.count, "rows,", Math.round(process.resourceUsage().maxRSS / 1000), "MB of memory");`;
  const own = timed(process.execPath, ["--input-type=module", "--eval", program]);
  console.log(`${(statSync(path).size / MEGABYTE).toFixed(0)} MB: sppa ${own.seconds.toFixed(2)} s, ${own.output}`);
  // HiGHS has no way only to read, so it is told to go on from a basis that is not there.
  const native = timed("highs", ["--read_basis_file", "model.mps", "model.mps"]);
  if (native)
    console.log(
      `HiGHS ${native.seconds.toFixed(2)} s; sppa takes ${(own.seconds / native.seconds).toFixed(2)} times as long`,
    );
} finally {
  rmSync(folder, { recursive: true });
}
