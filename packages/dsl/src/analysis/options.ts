import { didYouMean, findOption, type Model, OPTION_NAMES, optionSetBy, setOption, spellOption } from "@sppa/core";
import { MAX_STRING_LENGTH } from "../limits.js";
import type { StatementOf } from "../syntax/tree.js";
import type { Checker } from "./checker.js";

/** What the `option` statements of a file set. */
export class OptionReader {
  readonly options: Model["options"] = {};
  private readonly texts = new Map<string, string>();

  /** `$name` in a value stands for what an earlier `option` gave that name, if any did. */
  read({ source, problems, warnings }: Checker, statement: StatementOf<"option">): void {
    if (statement.swallowed) {
      const message = "a `;` seems to be missing here, so the next statement is ignored as part of this option";
      warnings.push({ ...statement.swallowed.missingSemicolon, message });
    }
    for (const setting of statement.settings) {
      const { name } = setting;
      const value = setting.value.replace(/\$(\w+)/g, (_, other: string) => this.texts.get(other) ?? "").trim();
      const option = optionSetBy(name, value);
      this.texts.set(name, value.slice(0, MAX_STRING_LENGTH));
      if (option) {
        problems.attempt(source, statement, () => setOption(this.options, option, value, name));
        continue;
      }
      const known = OPTION_NAMES.map((other) => spellOption(other, "_"));
      const message = findOption(name)
        ? `${name} cannot be ${value}, so this is ignored`
        : `sppa has no option ${name}, so it is ignored${didYouMean(name, known)}`;
      warnings.push(source.diagnostic(setting, message));
    }
  }
}
