/** `option`. */
import { didYouMean, findOption, formatLiteral, OPTION_NAMES, spellOption } from "@sppa/core";
import { placed } from "../../compile/builtins.js";
import { memberOf } from "../../data/scanner.js";
import type { Step } from "../../instantiate/context.js";
import { MAX_STRING_LENGTH } from "../../limits.js";
import type { Name, StatementOf } from "../../syntax/tree.js";
import { type Options, SCRIPT_OPTION_NAMES } from "../state/options.js";
import type { Session } from "./session.js";

/** `master.relax_integrality` is an option of that problem's environment. */
function optionOf({ workspace }: Session, option: Name): [Options, string] {
  const [, environment, name] = /^(?:([^.[]+)(?:\[.*\])?\.)?(.*)$/s.exec(option.name) ?? [];
  const options = environment === undefined ? workspace.options : workspace.problems.environments.get(environment);
  if (options) return [options, name];
  throw workspace.scope.error(option, `there is no problem or environment named ${environment}`);
}

export function setScriptOption(session: Session, option: Name, text: string): void {
  const { workspace, driver, wholeScript } = session;
  const { scope } = workspace;
  const [options, name] = optionOf(session, option);
  if (!placed(scope, option, () => options.set(name, text.slice(0, MAX_STRING_LENGTH)))) {
    const known = [...SCRIPT_OPTION_NAMES, ...OPTION_NAMES.map((other) => spellOption(other, "_"))];
    scope.warn(option, `sppa has no option ${name}, so it is ignored${didYouMean(name, known)}`);
  }
  if (name === "randseed") scope.seedRandom(options.number(name) || 1);
  if (findOption(name) === "timeLimit")
    driver.heed(Object.assign(wholeScript, { timeLimit: options.settings.timeLimit }));
  workspace.valuesChanged();
}

/** A name without a value prints the one that it has. */
export function compileOption(session: Session, { settings }: StatementOf<"option">): Step {
  const { source } = session.workspace.scope;
  return () => {
    for (const setting of settings) {
      const [options, name] = optionOf(session, setting);
      if (setting.value !== "" || /^\s*['"]/.test(source.quote({ start: setting.end, end: Infinity }))) {
        setScriptOption(
          session,
          setting,
          setting.value.replace(/\$(\w+)/g, (_, other: string) => options.text(other)),
        );
        continue;
      }
      const text = options.text(name);
      session.files.printer.print(
        `option ${setting.name} ${typeof memberOf(text) === "number" ? text : formatLiteral(text)};\n`,
      );
    }
  };
}
