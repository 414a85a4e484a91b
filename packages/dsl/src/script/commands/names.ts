/** The commands that take a list of names. */
import { didYouMean } from "@sppa/core";
import { findDataBlock } from "../../data/scanner.js";
import type { Step } from "../../instantiate/context.js";
import type { Write } from "../../output/printer.js";
import { Source } from "../../source.js";
import type { Reference } from "../../syntax/tree.js";
import type { Declaring } from "../analysis/analyzer.js";
import { Options } from "../state/options.js";
import type { Problem } from "../state/problem.js";
import type { Workspace } from "../state/workspace.js";
import type { CommandOf } from "../syntax/tree.js";
import { resetData } from "./data.js";
import type { Session } from "./session.js";

/** What `show` calls each kind. It takes any beginning of these words, and the first that fits. */
const KINDS: readonly (readonly [title: string, kind: string])[] = [
  ["parameters", "param"],
  ["sets", "set"],
  ["variables", "var"],
  ["intervals", "interval"],
  ["constraints", "constraint"],
  ["objectives", "objective"],
  ["problems", "problem"],
  ["functions", "function"],
];

export function compileProblem({ scope, problems }: Workspace, use: Reference | undefined): () => Problem {
  if (use === undefined) return () => problems.current;
  const locate = scope.symbolOf(use).domain.locator(use);
  return () => problems.at(use.name, locate());
}

function declarationText({ scope }: Workspace, statement: Declaring): string {
  const keyword =
    "sense" in statement ? statement.sense : statement.kind === "constraint" ? "subject to" : statement.kind;
  const rest = new Source(scope.source.textOf({ start: statement.start, end: Infinity }));
  return `${keyword} ${rest.text.slice(0, findDataBlock(rest, 0).end)}\n`;
}

function show(workspace: Workspace, names: readonly Reference[], write: Write): void {
  const declared = [...workspace.analyzer.declarations.values()].flatMap(({ statement, generic }) =>
    generic ? [] : statement,
  );
  const list = ([title, kind]: (typeof KINDS)[number]): void => {
    const found = declared.filter((statement) => statement.kind === kind).map(({ name }) => name);
    if (found.length > 0) write(`${title}:   ${found.sort().join("   ")}\n`);
  };
  if (names.length === 0) KINDS.forEach(list);
  for (const use of names) {
    const statement = declared.find(({ name }) => name === use.name);
    const kind = KINDS.find(
      ([title]) => title.startsWith(use.name) || (title.startsWith(use.name.slice(0, -1)) && use.name.endsWith("s")),
    );
    if (statement) write(declarationText(workspace, statement));
    else if (kind) list(kind);
    else if (use.name === "checks") throw workspace.scope.error(use, "`show checks` is not supported");
    else
      throw workspace.scope.error(
        use,
        `${use.name} is not declared${didYouMean(
          use.name,
          declared.map(({ name }) => name),
        )}`,
      );
  }
}

function useEnvironment({ problems }: Workspace, [first, second]: readonly Reference[], write: Write): void {
  const { current, environments } = problems;
  if (first === undefined)
    write(`environ ${[...environments].find(([, options]) => options === current.options)?.[0]};\n`);
  else if (second) problems.environment(first.name).copyFrom(problems.environment(second.name));
  else current.options = problems.environment(first.name);
}

export function compileNames(session: Session, { words, names, redirect }: CommandOf<"names">): Step {
  const { workspace, files, tables } = session;
  const { scope, analyzer } = workspace;
  const open = files.compileOutput(scope, redirect);
  const listed = names.map(({ name }) => name);
  const problem = compileProblem(workspace, words === "reset problem" ? names[0] : undefined);
  const useTable = (use: Reference): void => {
    const run = tables.get(use.name);
    if (run === undefined)
      throw scope.error(use, `there is no table ${use.name}${didYouMean(use.name, [...tables.keys()])}`);
    run();
  };
  const steps: Readonly<Record<string, Step>> = {
    check: () => workspace.runChecks(true),
    "reset data": () => resetData(session, listed),
    "reset options": () => void workspace.options.copyFrom(new Options()),
    "reset problem": () => problem().reset(),
    "reset suffix": () => {
      for (const component of workspace.components.byName.values())
        for (const suffix of listed) component.stored(suffix).clear();
    },
    "update data": () => {
      session.updatable =
        listed.length === 0 || session.updatable === true || new Set([...session.updatable, ...listed]);
    },
    "read table": () => names.forEach(useTable),
    "write table": () => names.forEach(useTable),
    environ: () => useEnvironment(workspace, names, open()),
    show: () => show(workspace, names, open()),
    xref: () => {
      for (const name of listed) {
        const dependents = analyzer.dependentsOf([name]).map(({ statement }) => `${statement.name}\n`);
        open()(
          `# ${dependents.length} ${dependents.length === 1 ? "entity depends" : "entities depend"} on ${name}:\n${dependents.join("")}`,
        );
      }
    },
  };
  return () => {
    steps[words]?.();
    workspace.valuesChanged();
  };
}
