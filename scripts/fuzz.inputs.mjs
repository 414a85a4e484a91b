// The inputs of fuzz.mjs. Each is a set of files, the model first, and depends only on the seeds and on its number.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { randomFrom } from "./fuzz.random.mjs";

const MAX_SEED_BYTES = 6000;
const TOKEN = /\s+|[\p{L}_]\w*|\d+(?:\.\d+)?|'[^'\n]*'|"[^"\n]*"|<==>|==>|[<>:!=]=|<<|>>|\.\.|[\s\S]/gu;
const NUMBERS = "0 1 2 3 -1 0.5 -0 1e-9 1e-320 1e12 1e30 1e308 -1e308 4294967296 Infinity -Infinity".split(" ");
const WORDS = (
  "( ) [ ] { } << >> ; : := , . .. + - * / ^ & < <= = != >= > ==> <==> ' \" # /* $ ~ | % \\ − é 😀 \0 \r \n \t '' {} " +
  "and or not xor if then else in within by cross union diff inter div mod less sum prod min max setof forall exists " +
  "count alldiff exactly set param var data end solve let fix option table for check display printf function " +
  "piecewise interval integer binary symbolic ordered default dimen optional length (tr) .val .dual .lb .start " +
  "abs sqrt log exp floor card next ord substr round null true 1,234 __proto__ constructor toString"
).split(" ");

const TABLE_MODEL =
  "set P; set T; param cap{P}; param cost{P, T}; var x{P, T} >= 0;\n" +
  "maximize f: sum{p in P, t in T} cost[p,t] * x[p,t]; s.t. c{p in P}: sum{t in T} x[p,t] <= cap[p];\n";
const CAP = "plant,cap\nAyr,4\nBath,5.5\n";
const COST = 'plant,town,cost\nAyr,"St Ives",1\nBath,"St Ives",2\n';

function workbook(tables) {
  const type = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const each = (write) => tables.map((_, k) => write(k)).join("");
  const parts = {
    "xl/workbook.xml": `<workbook xmlns:r="${type}"><sheets>${each((k) => `<sheet name="t${k}" sheetId="${k + 1}" r:id="s${k}"/>`)}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${each((k) => `<Relationship Id="s${k}" Type="${type}/worksheet" Target="worksheets/sheet${k}.xml"/>`)}</Relationships>`,
    "xl/styles.xml": '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
  };
  for (const [k, table] of tables.entries()) {
    const lines = table.trim().replaceAll('"', "").split("\n");
    const rows = lines.map((line, row) => {
      const cells = line.split(",").map((cell, column) => {
        const contents = /^\d/.test(cell) ? `s="0"><v>${cell}</v>` : `t="inlineStr"><is><t>${cell}</t></is>`;
        return `<c r="${"ABC"[column]}${row + 1}" ${contents}</c>`;
      });
      return `<row r="${row + 1}">${cells.join("")}</row>`;
    });
    parts[`xl/worksheets/sheet${k}.xml`] = `<worksheet><sheetData>${rows.join("\n")}</sheetData></worksheet>`;
  }
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])));
}

/** The same data in every format. */
const TABLE_SEEDS = [
  { "cap.csv": CAP, "costs.csv": COST },
  { "cap.tsv": CAP.replaceAll(",", "\t"), "cost.csv": "Costs\r\n;St Ives\r\nAyr;1,5\r\nBath;2\r\n" },
  { "d.xlsx": workbook([CAP, COST]) },
  { "d.json": '{"P": ["Ayr"], "cap": {"Ayr": 4}, "cost": [{"p": "Ayr", "t": 7, "cost": 1}]}' },
  {
    "d.dat":
      "param: P: cap := Ayr 4 Bath 5;\nparam cost (tr): Ayr Bath := 7 1 2;\nlet cap['Ayr'] := 3;\nfix x['Bath',7] := 1;",
  },
  { "d.dat": "table P={A} cap(A): A cap := Ayr 4 Bath 5;\nset T := 7;\nparam cost default 1 := [*,7] Ayr 2;" },
].map((data) => ({ "m.mod": TABLE_MODEL, ...data }));

const isWorkbookName = (name) => extname(name) === ".xlsx";

function seedsOf(path) {
  if (!/\.(md|mod|sppa-model)$/.test(path)) return [];
  const text = readFileSync(path, "utf8");
  if (path.endsWith(".md")) return Array.from(text.matchAll(/```sppa\n([^`]*)```/g), ([, code]) => ({ "m.mod": code }));
  const named = Array.from(text.split("\n", 1)[0].matchAll(/"([^"]+\.\w+)"/g), ([, file]) => join(dirname(path), file));
  const data = [...named, path.replace(/\.[\w-]+$/, ".dat")].filter((file) => existsSync(file));
  const entries = data.map((file) => [basename(file), readFileSync(file, isWorkbookName(file) ? null : "utf8")]);
  // Without comments and indentation, more mutations fall on what is read.
  return [{ "m.mod": text.replace(/^\s*#.*|\/\*[\s\S]*?\*\/|^\s+/gm, ""), ...Object.fromEntries(entries) }];
}

export function readSeeds(folders) {
  const paths = folders.flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file)));
  const seeds = paths
    .filter((path) => statSync(path).isFile())
    .sort()
    .flatMap(seedsOf);
  return seeds.filter((files) => Object.values(files).join("").length <= MAX_SEED_BYTES);
}

function mutateText(text, donor, below) {
  const pick = (items) => items[below(items.length)];
  const tokens = text.match(TOKEN) ?? [];
  const anywhere = () => below(tokens.length);
  /** Replacing like with like keeps the syntax, and so reaches the later stages. */
  const swap = (pattern, replace) => {
    const places = tokens.flatMap((token, place) => (pattern.test(token) ? place : []));
    const place = pick(places);
    if (place !== undefined) tokens[place] = replace(tokens[place], tokens[pick(places)]);
  };
  const excerpt = (from) => from.slice(below(from.length)).slice(0, 1 + below(12));
  const mutations = [
    () => tokens.splice(anywhere(), 1 + below(3)),
    () => tokens.splice(anywhere(), below(2), pick(WORDS)),
    () => tokens.splice(anywhere(), 0, ` ${pick(WORDS)} `),
    () => tokens.splice(anywhere(), 0, ...excerpt(tokens)),
    () => tokens.splice(anywhere(), 0, pick(donor.split(";"))),
    () => tokens.splice(anywhere()),
    () => swap(/^\d/, () => pick(NUMBERS)),
    () => swap(/^\d/, () => pick(NUMBERS)),
    () => swap(/^\p{L}/u, (_, other) => other),
    () => swap(/^[-+*/^]$/, () => pick(["+", "-", "*", "/", "^", " mod ", " less "])),
    () => swap(/^[<>=]=?$/, () => pick(["<", "<=", "=", "!=", ">=", ">"])),
    () => swap(/^\($/, () => ` ${pick("abs sqrt log exp floor tan acos max - not".split(" "))}(`),
    () => swap(/^;$/, () => `;${pick(pick([text, donor]).split(";"))};`),
  ];
  for (let count = pick([1, 1, 1, 2, 3]); count > 0; count--) pick(mutations)();
  return tokens.join("");
}

function mutateFile(name, contents, donor, below) {
  const isWorkbook = isWorkbookName(name);
  if (below(isWorkbook ? 3 : 30) === 0) {
    const bytes = Buffer.from(contents, below(2) ? "utf8" : "utf16le");
    bytes[below(bytes.length)] = below(256);
    return bytes;
  }
  if (!isWorkbook) return mutateText(contents, donor, below);
  const parts = unzipSync(contents);
  const part = Object.keys(parts)[below(Object.keys(parts).length)];
  return zipSync({ ...parts, [part]: strToU8(mutateText(strFromU8(parts[part]), donor, below)) });
}

export function inputAt(seeds, seed, number) {
  const below = randomFrom(seed, number);
  const isData = seeds.length === 0 || below(4) === 0;
  const pool = isData ? TABLE_SEEDS : seeds;
  const [files, donor] = [0, 1].map(() => pool[below(pool.length)]);
  const names = Object.keys(files).slice(isData ? 1 : 0);
  const name = names[below(names.length)];
  return { ...files, [name]: mutateFile(name, files[name], donor["m.mod"], below) };
}
