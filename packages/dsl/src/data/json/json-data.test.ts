import { expect, test } from "vitest";
import { loadWith, readWith } from "../../testing/data-files.js";

const MODEL = "set I; set J; param p{I, J} default 0;";

test.each([
  '{"p": {"a": {"1": 1, "2": 2}}}',
  '{"$schema": "", "P": [["a", 1, 1], ["a", 2, "2"],]} // note',
  '{"p": [{"p": true, "j": 1, "i": "a"}, {"i": "a", "j": 2, "p": 2}]}',
  '{"I": ["a"],\u00a0"J": [2, 1], "p": {"a": [{"k": 1, "value": 1}, {"value": 2, "k": 2}]}}',
])("%s", async (text) => {
  expect(await readWith("10 * p['a',1] + p['a',2]", MODEL, { "d.json": text })).toEqual({ value: 12, warnings: [] });
});

test("a field that is not read draws one warning", async () => {
  const text = '{"p": [{"i": "a", "j": 1, "p": 5, "note": ""}, {"note": "", "i": "a", "j": 2, "p": 6}]}';
  expect(await readWith("p['a',2]", MODEL, { "d.json": text })).toEqual({
    value: 6,
    warnings: ["the field note of p's records is not read"],
  });
});

test("keys keep their order", async () => {
  const model = await loadWith("set S; param p{S}; var x{S};", { "d.json": '{"p": {"9": 1, "2": 1}}' });
  expect(model.variables().map(({ name }) => name)).toEqual(["x[9]", "x[2]"]);
});

test.each([
  ['{"p": {"a": {"1": 1,\n"1": 2}}}', /d.json:2:1: 1 is given twice/],
  ['{"I": ["a"], "p":\n{"b": {"1": 1}}}', /d.json:2:13: .*b is not in I/],
  ['{"p": {"a": {"1": null}}}', /1:19: p\[a,1\] is given as null/],
  ['{"p": [{"i": "a", "j": 2, "p": null}]}', /p\[a,2\] is given as null/],
  ['{"p": {"a": null}}', /data of p for a is given as null/],
  ['{"p": {"a": 1}}', /takes 2 subscripts/],
  ['{"I": ["a" "b"]}', /1:12: this is not valid JSON: comma expected/],
  ['{"p": {"a": {"1": NaN}}}', /1:19: .* no NaN/],
  ['{"I": [[], {}]}', /1:8: each member of I has 1 component, but this has 0/],
  ['{"cost": 1}', /no set or parameter named cost/],
  ["[]", /expected an object/],
])("%s is refused", (text, message) => expect(loadWith(MODEL, { "d.json": text })).rejects.toThrow(message));
