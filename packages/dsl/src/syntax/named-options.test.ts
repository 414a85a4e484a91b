import { expect, test } from "vitest";
import { parse } from "../load.js";
import { optionsNamedIn } from "./named-options.js";

test.each([
  "var gap;",
  "option gap 0.1, time_limit 9; var seed;",
  "option /* slow */ timeLimit 9;",
  '# option time_limit 9;\nprintf "option backend glpk;";',
  "param p; data; param p := 1; model; option backend glpk;",
])("the tokens name the options that the parser finds: %s", (text) => {
  expect([...optionsNamedIn(text)]).toEqual(Object.keys(parse(text).options));
});
