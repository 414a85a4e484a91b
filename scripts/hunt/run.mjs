// The command line of the hunt. docs/testing.md has its flags.
import { parseArgs } from "node:util";
import { chooseSeeds, DEFAULTS, hunt } from "./hunt.mjs";
import { showTwin, trialOf } from "./trial.mjs";

function readOptions() {
  const valued = Object.entries(DEFAULTS).map(([name, value]) => [name, { type: "string", default: `${value}` }]);
  const switches = ["show", "witness", "verbose"].map((name) => [name, { type: "boolean" }]);
  return { ...parseArgs({ options: Object.fromEntries([...valued, ...switches]) }).values };
}

const options = readOptions();
if (options.show) {
  for (const seed of chooseSeeds(options)) {
    const trial = trialOf(seed);
    for (const twin of trial.twins) console.log(showTwin(trial, twin));
  }
} else if ((await hunt(options)) > 0) {
  process.exitCode = 1;
}
