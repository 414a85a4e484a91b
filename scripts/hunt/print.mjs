// A model as text in the language.
import { RELATIONS } from "./tree.mjs";

const INFIX = new Set([..."+ - * / ^ div mod less and or xor ==> <== <==>".split(" "), ...RELATIONS]);

const tuples = (rows) => `{${rows.map((row) => `(${row.join(", ")})`).join(", ")}}`;
const formulated = ({ formulation }) => (formulation ? `, formulation ${formulation}` : "");

/** `declare` takes a function that writes a declaration for a name, and gives that name. */
function printTree(tree, declare) {
  const { op } = tree;
  const args = tree.args.map((arg) => printTree(arg, declare));
  if (INFIX.has(op)) return `(${args.join(` ${op} `)})`;
  switch (op) {
    case "number":
      return tree.value < 0 ? `(${tree.value})` : `${tree.value}`;
    case "variable":
    case "flag":
      return tree.name;
    case "not":
      return `(not ${args[0]})`;
    case "if":
      return `(if ${args[0]} then ${args[1]} else ${args[2]})`;
    case "else":
      return `(${args[0]} ==> ${args[1]} else ${args[2]})`;
    case "range":
      return `(${args.join(" <= ")})`;
    case "hinges":
      return `(<<${tree.breakpoints.join(", ")}; ${tree.slopes.join(", ")}>> ${args[0]})`;
    case "table":
      return `${declare((name) => `piecewise ${name} := ${tuples(tree.points)}${formulated(tree)};`)}(${args[0]})`;
    case "surface": {
      const grid = tuples(tree.heights.flatMap((line, i) => line.map((height, j) => [i, j, height])));
      const declaration = (name) => `piecewise ${name} := ${grid}, triangulation k1${formulated(tree)};`;
      return `${declare(declaration)}(${args.join(", ")})`;
    }
    case "element": {
      const [subscript, ...entries] = args;
      const [keyword, sign] = tree.args.slice(1).every((entry) => entry.op === "number")
        ? ["param", ":="]
        : ["var", "="];
      const cases = entries.map((entry, k) => `if k = ${k} then ${entry}`).join(" else ");
      return `${declare((name) => `${keyword} ${name}{k in 0..${entries.length - 1}} ${sign} ${cases};`)}[${subscript}]`;
    }
    case "precedence":
      return `(${tree.tasks[0]}.end + ${tree.delay} <= ${tree.tasks[1]}.start)`;
    case "cumulative":
      return `cumulative(${tree.capacity}, ${tree.tasks.map((task, k) => `(${task}, ${tree.heights[k]})`).join(", ")})`;
    default:
      return `${op}(${[...("count" in tree ? [tree.count] : []), ...(tree.tasks ?? args)].join(", ")})`;
  }
}

function printVariable({ name, type, lower, upper, choices }) {
  if (type === "binary") return `var ${name} binary;`;
  if (type === "choice") return `var ${name} in {${choices.join(", ")}};`;
  const attributes = [
    type === "integer" && type,
    lower > -Infinity && `>= ${lower}`,
    upper < Infinity && `<= ${upper}`,
  ];
  return `${["var", name, ...attributes.filter(Boolean)].join(" ")};`;
}

function printInterval({ name, from, to, shortest, longest, optional }) {
  return `interval ${name} in ${from}..${to}, length ${shortest}..${longest}${optional ? ", optional" : ""};`;
}

export function printModel({ variables, intervals, sense, objective, rows }) {
  const tables = [];
  const declare = (write) => {
    const name = `table${tables.length}`;
    tables.push(write(name));
    return name;
  };
  const statement = (tree) => printTree(tree, declare).replace(/^\((.*)\)$/, "$1");
  const statements = [
    `${sense} f: ${statement(objective)};`,
    ...rows.map((row, k) => `s.t. c${k}: ${statement(row)};`),
  ];
  return `${[...variables.map(printVariable), ...intervals.map(printInterval), ...tables, ...statements].join("\n")}\n`;
}
