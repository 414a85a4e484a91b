/** The files that commands print to and read from. As in AMPL, each stays open until it is closed. */
import { formatLiteral, type Host, type Member, ModelError } from "@sppa/core";
import { placed } from "../../compile/builtins.js";
import type { Scope } from "../../compile/scope.js";
import { compileText } from "../../compile/typed.js";
import { decodeText } from "../../data/decode.js";
import { memberOf } from "../../data/scanner.js";
import type { Printer, Write } from "../../output/printer.js";
import { plainName } from "../../syntax/forms.js";
import type { Syntax } from "../../syntax/tree.js";
import type { Redirect } from "../syntax/tree.js";

const STANDARD_INPUT = "/dev/stdin";
const WORDS = /#.*|'((?:[^']|'')*)'|"((?:[^"]|"")*)"|[^\s,#]+/g;

export function compileFileName(scope: Scope, file: Syntax): () => string {
  const bare = plainName(file);
  return bare && bare.binding === undefined ? () => bare.name : compileText(scope, file);
}

function* membersIn(text: string): Generator<Member> {
  for (const [word, single, double] of text.matchAll(WORDS)) {
    if (!word.startsWith("#")) yield single?.replaceAll("''", "'") ?? double?.replaceAll('""', '"') ?? memberOf(word);
  }
}

export class Files {
  private readonly written = new Set<string>();
  private readonly inputs = new Map<string, Generator<Member>>();
  private readonly host: Host | undefined;

  /** `script` is the file beside which others are looked for. */
  constructor(
    readonly printer: Printer,
    private readonly script: string | undefined,
  ) {
    this.host = printer.readingHost();
  }

  bytesOf(path: string): Uint8Array {
    if (this.host?.readFile) return this.host.readFile(path, this.script);
    throw new ModelError(`cannot read ${path}: this script has no host that reads files`);
  }

  /** Gives a function that opens the place where a command prints. */
  compileOutput(scope: Scope, redirect: Redirect | undefined): () => Write {
    const { printer, written } = this;
    if (redirect === undefined) return () => printer.print;
    const name = compileFileName(scope, redirect.file);
    return () => {
      const path = name();
      const append = redirect.sign === ">>" || written.has(path);
      written.add(path);
      return placed(scope, redirect.file, () => printer.open(path, append, redirect.file));
    };
  }

  /** The next value in a file, or on the standard input for `-`. */
  nextIn(path: string): Member {
    const input = this.inputs.get(path) ?? membersIn(decodeText(this.bytesOf(path === "-" ? STANDARD_INPUT : path)));
    this.inputs.set(path, input);
    const { done, value } = input.next();
    if (done)
      throw new ModelError(`${path === "-" ? "the standard input" : formatLiteral(path)} has no more values to read`);
    return value;
  }

  /** Without a name, closes every file. */
  close(path?: string): void {
    for (const each of path === undefined ? [...this.written, ...this.inputs.keys()] : [path]) {
      if (this.written.delete(each)) this.printer.close(each);
      this.inputs.delete(each);
    }
  }
}
