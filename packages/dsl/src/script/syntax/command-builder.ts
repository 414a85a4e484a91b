import { partOf, partsOf } from "../../syntax/expression-builder.js";
import { componentsOf, isPattern } from "../../syntax/forms.js";
import type { Shape } from "../../syntax/matcher.js";
import { StatementBuilder } from "../../syntax/statement-builder.js";
import type { Braces, Statement, Syntax } from "../../syntax/tree.js";
import type { ChangeWord, Command, CommandOf, Item, PrintWord, Redirect, RunWord } from "./tree.js";

const PRINT_WORDS: ReadonlyMap<string, PrintWord> = new Map([
  ["_display", "csvdisplay"],
  ["solexpand", "expand"],
]);
const RUN_WORDS: readonly string[] = ["model", "data", "include", "commands"];
/** The second words that belong to a command, and are no names. */
const SECOND_WORDS: Readonly<Record<string, readonly string[]>> = {
  reset: ["data", "options", "problem", "suffix"],
  update: ["data"],
};

/** Whether `item` is an index of `indexing` or has one as a subscript, which only MathProg's reading allows. */
function leansOn(indexing: Braces, item: Syntax): boolean {
  const indices = indexing.entries.flatMap((entry) => (isPattern(entry) ? componentsOf(entry.left) : []));
  const isIndex = (part: Syntax): boolean =>
    part.kind === "reference" && indices.some((index) => index.kind === "reference" && index.name === part.name);
  return isIndex(item) || (item.kind === "reference" && item.subscripts.some(isIndex));
}

/** Builds the syntax tree of a simple command from its match. */
export class CommandBuilder extends StatementBuilder {
  /** The parser hands on whatever this gives, and only a script's reader takes it from there. */
  override statement(shape: Shape): Statement {
    return (this.command(shape) ?? super.statement(shape)) as Statement;
  }

  private command(shape: Shape): Command | undefined {
    const { text: word, start, end } = this.pieces[shape.first];
    const span = { start, end };
    switch (shape.rule) {
      case "SolveProblem":
        return { kind: "solveProblem", problem: partOf(shape, "name") && this.target(shape), ...span };
      case "Print":
        return { kind: "print", ...this.printing(shape, PRINT_WORDS.get(word) ?? (word as PrintWord)), ...span };
      case "Change": {
        const parts = {
          indexing: this.indexing(shape),
          targets: this.listIn(shape),
          value: this.optionalExpression(shape),
        };
        return { kind: "change", word: word as ChangeWord, ...parts, ...span };
      }
      case "Problem":
        return this.problem(shape);
      case "SuffixDeclaration": {
        const isSymbolic = this.pieces.slice(shape.first + 2, shape.last).some(({ text }) => text === "symbolic");
        return { kind: "suffix", suffix: this.name(shape.parts[1]), isSymbolic, ...span };
      }
      case "Redeclare":
        return { kind: "redeclare", statement: this.statement(shape.parts[1]) as Item, ...span };
      case "CheckAll":
        return { kind: "names", words: "check", names: [], ...span };
      case "Names":
        return this.namesCommand(shape);
      case "Files":
        return this.files(shape);
      case "Quit":
        return { kind: "quit", status: this.optionalExpression(shape), ...span };
      case "ComputedOption": {
        const names = partsOf(shape, "name").map((part) => this.name(part));
        const option = { ...names[0], name: names.map(({ name }) => name).join(".") };
        return { kind: "computedOption", option, value: this.listIn(partOf(shape, "Group"))[0], ...span };
      }
      default:
        return undefined;
    }
  }

  private redirect(parent: Shape): Redirect | undefined {
    const shape = partOf(parent, "Redirect");
    return shape && { sign: this.pieces[shape.first].text, file: this.expression(shape.parts[1]) };
  }

  private printing(shape: Shape, word: PrintWord): Omit<CommandOf<"print">, "kind" | "start" | "end"> {
    const listed = this.listIn(shape);
    // As in C, the whole list may stand in parentheses.
    const [first, ...others] = word === "printf" && listed.length === 1 ? componentsOf(listed[0]) : listed;
    const command = {
      word,
      indexing: this.indexing(shape),
      items: first ? [first, ...others] : [],
      redirect: this.redirect(shape),
    };
    if (word === "printf" && first === undefined) throw this.source.error(this.span(shape), "`printf` needs a format");
    if (command.indexing || first?.kind !== "each") return command;
    const isWhole = word === "printf" || others.some((item) => leansOn(first.indexing, item));
    return isWhole ? { ...command, indexing: first.indexing, items: [first.body, ...others] } : command;
  }

  private problem(shape: Shape): Command {
    const [members, environ, name] = ["Members", "Environ", "name"].map((rule) => partOf(shape, rule));
    const indexing = this.indexing(shape);
    if (name === undefined || !(members || environ || indexing))
      return {
        kind: "useProblem",
        problem: name && this.target(shape),
        redirect: this.redirect(shape),
        ...this.span(shape.parts[0]),
      };
    const lists = { environ: environ && this.name(environ.parts[1]), members: members && this.listIn(members) };
    return { kind: "problem", ...this.name(name), indexing, ...lists };
  }

  private namesCommand(shape: Shape): Command {
    const opening = shape.parts[0];
    const span = this.span(opening);
    const words = this.pieces.slice(opening.first, opening.last + 1).map(({ text }) => text);
    const names = shape.parts.flatMap((part, at) => {
      const parts = shape.parts[at + 1]?.rule === "Subscripts" ? shape.parts.slice(at, at + 2) : [part];
      return part.rule === "name" ? this.target({ ...shape, parts }) : [];
    });
    const [word] = words;
    if (word === "break" || word === "continue") return { kind: "jump", word, label: names[0], ...span };
    if (SECOND_WORDS[word]?.includes(names[0]?.name)) words.push(names.splice(0, 1)[0].name);
    return { kind: "names", words: words.join(" "), names, redirect: this.redirect(shape), ...span };
  }

  private files(shape: Shape): Command {
    const { text: word, start, end } = this.pieces[shape.first];
    const files = partsOf(shape, "Run").map((run) => this.expression(run));
    if (files.length !== 1 && word !== "close" && word !== "load")
      throw this.source.error({ start, end }, `\`${word}\` takes the name of one file here`);
    if (RUN_WORDS.includes(word)) return { kind: "run", word: word as RunWord, file: files[0], start, end };
    return { kind: "files", word: word as CommandOf<"files">["word"], files, start, end };
  }
}
