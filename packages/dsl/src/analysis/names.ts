import { type Diagnostic, didYouMean } from "@sppa/core";
import type { Findings } from "../findings.js";
import { MAX_DIAGNOSTICS } from "../limits.js";
import type { Source, Span } from "../source.js";
import type { Binding, BuiltIn, Declared, Index } from "../syntax/bindings.js";
import { componentsOf, isPattern, operandsOf, plainName } from "../syntax/forms.js";
import type { Braces, Call, Reference, Syntax, Use } from "../syntax/tree.js";
import { NEEDS_SCRIPT } from "../wording.js";
import { isFunction, NOUNS } from "./constructs.js";
import { isEachConstant } from "./degree.js";
import { FUNCTION_NAMES, isBuiltInName, RANGE_NAMES, SCHEDULE_NAMES, TALLY_NAMES } from "./signatures.js";

/** AMPL's own functions, sets and parameters that sppa does not have. */
const AMPL_NAMES: ReadonlySet<string> = new Set(
  "ctime arity indexarity alias EBCDIC _ENVS _FUNCS _nccons _cconname _scvar _cd _pid shell_exitcode".split(" "),
);
/** How the names begin that only a script has. */
const SCRIPT_NAME = /^(solve_(result|message|exitcode)|_s?(n(var|con|obj)|var|con|obj)|_(total_)?(solve|ampl)_)/;

const BUILT_IN: BuiltIn = { kind: "builtin" };

/** The names that are in reach at one place of a file, as its statements are gone through in order. */
export class Names {
  /** Each use that has a binding. */
  readonly uses: Use[] = [];
  readonly declared = new Map<string, Declared>();
  /** Set after a statement that may have declared any name. */
  isIncomplete = false;
  isScript = false;
  /** The names whose declaration an `option` took for its value, each with the error to report if it is missed. */
  readonly swallowed = new Map<string, Diagnostic>();
  private readonly reportedCauses = new Set<Diagnostic>();
  private readonly indices: Index[] = [];
  /** How many of `indices` are a function's parameters. They hide a declaration even from a call. */
  private parameterCount = 0;
  private statementIndices: Index[] = [];
  /** The unknown names of this statement, each of which is reported once. */
  private unknown: Set<string> | undefined;
  private isQuiet = false;
  private firstDeclarations: Map<string, Declared> | undefined;
  /** A suggestion costs a pass over all names, so only the errors that are sure to be shown get one. */
  private suggestionsLeft = MAX_DIAGNOSTICS;

  /** `all` has every declaration of the file, above or below the current statement. */
  constructor(
    readonly source: Source,
    readonly problems: Findings,
    private readonly all: readonly Declared[],
  ) {}

  report(span: Span, message: string): void {
    this.problems.add(this.source.diagnostic(span, message));
  }

  startStatement(): void {
    this.indices.length = 0;
    this.parameterCount = 0;
    this.statementIndices = [];
    this.unknown = undefined;
    this.isQuiet = false;
  }

  /** The indices of `braces` are in reach while `resolveBody` runs. */
  within(braces: Braces | undefined, resolveBody?: () => void): void {
    const { length } = this.indices;
    if (braces) {
      for (const entry of braces.entries) this.entry(entry);
      this.expression(braces.condition);
    }
    resolveBody?.();
    this.indices.length = length;
  }

  parameters(owner: string, parameters: readonly Use[]): void {
    for (const parameter of parameters) {
      if (this.index(parameter.name)) this.report(parameter, `${owner} has two parameters named ${parameter.name}`);
      this.introduce(parameter, false);
    }
    this.parameterCount = parameters.length;
  }

  expressions(list: readonly (Syntax | undefined)[]): void {
    for (const syntax of list) this.expression(syntax);
  }

  expression(syntax: Syntax | undefined): void {
    if (syntax === undefined) return;
    switch (syntax.kind) {
      case "number":
        return;
      case "reference":
        this.reference(syntax);
        return;
      case "call":
        this.call(syntax);
        return;
      case "braces":
        this.within(syntax);
        return;
      case "counting":
      case "iterated":
      case "each":
        if (syntax.kind === "counting") this.expression(syntax.count);
        this.within(syntax.indexing, () => this.expression(syntax.body));
        return;
      case "slopes":
        this.expressions([...syntax.breakpoints, ...syntax.slopes, syntax.argument]);
        return;
      default:
        for (const operand of operandsOf(syntax)) this.expression(operand);
    }
  }

  /** A name that only a declaration can stand behind, such as that to which `let` gives a value. */
  target(use: Use): void {
    const declared = this.declared.get(use.name);
    if (declared || !this.index(use.name)) this.bind(use, declared);
    else this.report(use, `${use.name} is an index, so it cannot be given a value`);
  }

  isIndex(name: string): boolean {
    return this.index(name) !== undefined;
  }

  private index(name: string): Index | undefined {
    const { indices } = this;
    for (let k = indices.length - 1; k >= 0; k--) if (indices[k].name === name) return indices[k];
    return undefined;
  }

  private declaration(name: string): Declared | undefined {
    for (let k = 0; k < this.parameterCount; k++) if (this.indices[k].name === name) return undefined;
    return this.declared.get(name);
  }

  private reference(use: Reference): void {
    const { name, subscripts } = use;
    let binding: Binding | undefined = this.index(name) ?? this.declared.get(name);
    if (binding === undefined && !use.suffix && isBuiltInName(name, subscripts.length)) binding = BUILT_IN;
    this.bind(use, binding);
    if (subscripts.length === 0) return;
    this.expressions(subscripts);
    if (binding?.kind !== "index") return;
    // A variable as a subscript selects from the parameter of that name, even where an index hides it.
    const setting = { phase: "model", variableParameters: new Set(), degrees: new Map() } as const;
    if (!isEachConstant(setting, subscripts)) use.binding = this.declaration(name) ?? binding;
  }

  private call(call: Call): void {
    const { name } = call;
    const declared = this.declaration(name);
    const isRange = RANGE_NAMES.has(name) && call.args.length === 2;
    const isConstruct = declared === undefined && (TALLY_NAMES.has(name) || SCHEDULE_NAMES.has(name) || isRange);
    if (isFunction(declared) || declared?.kind === "unknown") this.bind(call, declared);
    else if (call.subscripts.length === 0 && (isConstruct || FUNCTION_NAMES.has(name))) this.bind(call, BUILT_IN);
    else this.bind(call, this.index(name) ?? declared, FUNCTION_NAMES);
    this.expressions(call.subscripts);
    this.expressions(call.args);
  }

  /** Before `in`, a name alone is a new index. So is a name in a tuple, unless it means something already. */
  private entry(entry: Syntax): void {
    if (!isPattern(entry)) {
      this.expression(entry);
      return;
    }
    const { left, right } = entry;
    this.expression(right);
    if (left.kind !== "tuple" && !plainName(left)) {
      this.report(left, "expected the name of an index before `in`");
      this.isQuiet = true;
      this.expression(left);
      this.isQuiet = false;
      return;
    }
    const fresh: Use[] = [];
    for (const item of componentsOf(left)) {
      const use = plainName(item);
      if (use && (item === left || !(this.index(use.name) || this.declared.has(use.name)))) fresh.push(use);
      else this.expression(item);
    }
    for (const use of fresh) {
      const kind = this.declared.get(use.name)?.kind;
      if (this.index(use.name)) this.report(use, `the index ${use.name} is already in use here`);
      else if (kind === "var" || kind === "interval") {
        this.report(use, `${use.name} is ${NOUNS[kind]}, so it cannot be an index`);
      }
      this.introduce(use, use === left);
    }
  }

  private introduce(use: Use, hasOrder: boolean): void {
    const index: Index = { kind: "index", name: use.name, start: use.start, end: use.end, hasOrder };
    this.indices.push(index);
    this.statementIndices.push(index);
    this.bind(use, index);
  }

  private bind(use: Use, binding: Binding | undefined, alternatives?: Iterable<string>): void {
    use.binding = binding;
    if (binding) {
      this.uses.push(use);
      return;
    }
    const { name, start } = use;
    const cause = this.swallowed.get(name);
    if (cause) {
      if (!this.reportedCauses.has(cause)) this.problems.add(cause);
      this.reportedCauses.add(cause);
      return;
    }
    this.unknown ??= new Set();
    if (this.unknown.has(name)) return;
    this.unknown.add(name);
    const message = this.isQuiet ? undefined : this.whyUnknown(name, alternatives);
    if (message) this.report({ start, end: start + name.length }, message);
  }

  /** Nothing is said of a name that a statement with a syntax error may be meant to declare. */
  private whyUnknown(name: string, alternatives: Iterable<string> = []): string | undefined {
    this.firstDeclarations ??= new Map(this.all.toReversed().map((declared) => [declared.name, declared]));
    const later = this.firstDeclarations.get(name);
    if (this.isIncomplete || later?.kind === "unknown") return undefined;
    if (later) return `${name} is used before its declaration on line ${this.source.locate(later.start).line}`;
    if (this.statementIndices.some((index) => index.name === name)) {
      return `the index ${name} is out of reach here; a sum ends at the next + or -, so put its terms in parentheses`;
    }
    if (SCRIPT_NAME.test(name) && !this.isScript)
      return `${name} is not declared, and AMPL's \`${name}\` ${NEEDS_SCRIPT}`;
    if (AMPL_NAMES.has(name)) return `${name} is not declared, and AMPL's \`${name}\` is not supported`;
    if (this.suggestionsLeft === 0) return `${name} is not declared`;
    this.suggestionsLeft--;
    const known = [...this.indices.map((index) => index.name), ...this.firstDeclarations.keys(), ...alternatives];
    return `${name} is not declared${didYouMean(name, known)}`;
  }
}
