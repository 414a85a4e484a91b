/** Options from a config file travel in the same argument as those that are given, but yield to the model's own. */
import { OPTION_NAMES, type Settings } from "./options.js";

/** Under this key is what the file said. Spreading copies it, and it is the same key in every copy of the package. */
const FROM_CONFIG = Symbol.for("sppa.config");

export function markedAsConfig(settings: Settings): Settings {
  return Object.assign({ [FROM_CONFIG]: { ...settings } }, settings);
}

/** `given` without the options that are still as a config file had them and that the model sets. */
export function yieldingConfig<Options extends object>(given: Options, ofModel: Settings): Options {
  const config = (given as { [FROM_CONFIG]?: Settings })[FROM_CONFIG];
  if (!config) return given;
  const yielding = OPTION_NAMES.filter(
    (name) => ofModel[name] !== undefined && Reflect.get(given, name) === config[name],
  );
  return { ...given, ...Object.fromEntries(yielding.map((name) => [name, undefined])) };
}
