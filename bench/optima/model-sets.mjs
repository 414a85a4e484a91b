// A set is a list of { name, path, best }, where `best` is a number, "infeasible" or "unbounded".
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const ENDING = ".sppa-model";
const STATUSES = ["infeasible", "unbounded"];

function modelsBelow(folder) {
  return readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith(ENDING))
    .sort()
    .map((file) => ({ name: file.slice(0, -ENDING.length).replaceAll("\\", "/"), path: join(folder, file) }));
}

function readTable(file) {
  const lines = readFileSync(file, "utf8").split(/\r?\n/);
  const [header, ...rows] = lines.map((line) => line.split("\t").map((cell) => cell.trim()));
  const [nameAt, bestAt] = ["name", "best"].map((title) => {
    if (!header.includes(title)) throw new Error(`${file}:1: there is no column "${title}"; tabs separate the columns`);
    return header.indexOf(title);
  });
  const table = new Map();
  for (const [k, cells] of rows.entries()) {
    if (cells.join("") === "") continue;
    const [name, text = ""] = [cells[nameAt], cells[bestAt]];
    const place = `${file}:${k + 2}`;
    if (table.has(name)) throw new Error(`${place}: ${name} is listed twice`);
    if (!STATUSES.includes(text) && (text === "" || !Number.isFinite(Number(text))))
      throw new Error(`${place}: the best value of ${name} is "${text}", not a number, infeasible or unbounded`);
    table.set(name, STATUSES.includes(text) ? text : Number(text));
  }
  return table;
}

/** `best` is undefined for a model that the table lacks. */
export function modelsInFolder(folder, tableFile = join(folder, "reference.tsv")) {
  const models = modelsBelow(folder);
  const table = readTable(tableFile);
  return models.map((model) => ({ ...model, best: table.get(model.name) }));
}

/** An example has a line `# objective: N`, and a case `# expect {...}`. One that needs arguments is left out. */
function statedAnswer(path) {
  const text = readFileSync(path, "utf8");
  const [, stated] = text.match(/^# objective: (\S+)/m) ?? [];
  if (stated) return Number(stated);
  const { objective, status, args } = JSON.parse(text.match(/^\s*# expect (.*)/)?.[1] ?? "{}");
  return args ? undefined : (objective ?? STATUSES.find((each) => each === status));
}

/** The project's own models that state their answer. */
export function shippedModels(root) {
  return ["examples", "test/cases"]
    .flatMap((folder) =>
      modelsBelow(join(root, folder)).map(({ name, path }) => ({
        name: `${folder}/${name}`,
        path,
        best: statedAnswer(path),
      })),
    )
    .filter(({ best }) => best !== undefined);
}
