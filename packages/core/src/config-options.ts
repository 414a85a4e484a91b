/** Options from a config file travel in the same argument as those that are given, but yield to the model's own. */
import { OPTION_NAMES, type Settings } from "./options.js";

/** Under this key is what the file said. Spreading copies it, and it is the same key in every copy of the package. */
const FROM_CONFIG = Symbol.for("sppa.config");

export function markedAsConfig(settings: Settings): Settings {
  return Object.assign({ [FROM_CONFIG]: { ...settings } }, settings);
}

/** What a config file has said of the options in `given`. */
export function configIn(given: object): Settings {
  return (given as { [FROM_CONFIG]?: Settings })[FROM_CONFIG] ?? {};
}

/** `given` without the options that are still as a config file had them and that the model sets. */
export function yieldingConfig<Options extends object>(given: Options, ofModel: Settings): Options {
  const config = configIn(given);
  const yielding = OPTION_NAMES.filter(
    (name) => name in config && ofModel[name] !== undefined && Reflect.get(given, name) === config[name],
  );
  return { ...given, ...Object.fromEntries(yielding.map((name) => [name, undefined])) };
}
