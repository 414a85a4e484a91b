import { expect, test } from "vitest";
import { checkedSettings, findOption, OPTION_NAMES, resolveSettings, spellOption } from "./options.js";

test("every option is found in each of its spellings", () => {
  expect(spellOption("initialNPieces", "-")).toBe("initial-n-pieces");
  for (const name of OPTION_NAMES) {
    expect([name, spellOption(name, "-"), spellOption(name, "_")].map(findOption)).toEqual([name, name, name]);
  }
  expect(findOption("constructor")).toBeUndefined();
});

test("the first layer that sets an option wins, and the defaults are valid", () => {
  const settings = resolveSettings({ gap: 0, seed: undefined }, { gap: 0.5, seed: 7 });
  expect(settings).toMatchObject({ gap: 0, seed: 7, backend: "highs", timeLimit: undefined });
  expect(checkedSettings({ ...settings })).toEqual(settings);
  expect(checkedSettings({ timeLimit: "1.5" })).toEqual({ timeLimit: 1.5 });
});

test.each([
  [{ timelimt: 1 }, /did you mean timeLimit/],
  [{ backend: "higs" }, /did you mean highs/],
  [{ gap: -1 }, /at least 0/],
  [{ gap: "" }, /must be a number/],
  [{ gap: Number.NaN }, /but is NaN/],
  [{ seed: 1.5 }, /whole number/],
  [{ contractFrac: 1 }, /from 0.1 to 0.99/],
])("refuses %o", (given, message) => {
  expect(() => checkedSettings(given)).toThrow(message);
});
