/** The options of one environment. Most steer the script's own output, and the rest are sppa's. */
import { optionSetBy, type Settings, setOption } from "@sppa/core";

const DEFAULTS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    display_1col: "20",
    display_eps: "0",
    display_precision: "6",
    display_round: "",
    display_transpose: "0",
    display_width: "79",
    expand_precision: "6",
    gutter_width: "3",
    omit_zero_cols: "0",
    omit_zero_rows: "0",
    print_precision: "0",
    print_round: "",
    print_separator: " ",
    randseed: "1",
    relax_integrality: "0",
    reset_initial_guesses: "0",
    solution_precision: "0",
    solution_round: "",
    solver_msg: "0",
  }),
);

export const SCRIPT_OPTION_NAMES: readonly string[] = [...DEFAULTS.keys()];

export class Options {
  private texts = new Map<string, string>();
  /** What the options that sppa's solver has are set to. */
  settings: Settings = {};

  copyFrom(other: Options): this {
    this.texts = new Map(other.texts);
    this.settings = { ...other.settings };
    return this;
  }

  /** Gives whether the option has any effect. */
  set(name: string, text: string): boolean {
    const option = optionSetBy(name, text);
    if (option) setOption(this.settings, option, text, name);
    this.texts.set(name, text);
    return option !== undefined || DEFAULTS.has(name);
  }

  text(name: string): string {
    return this.texts.get(name) ?? DEFAULTS.get(name) ?? "";
  }

  /** NaN where the option is no number. */
  number(name: string): number {
    return Number.parseFloat(this.text(name));
  }
}
