import { ModelError } from "@sppa/core";
import { expect, test } from "vitest";
import { parse } from "../load.js";
import { diagnosticsOf } from "../testing/helpers.js";

/** A host that lists its writes, and refuses the file `locked`. */
function recorder() {
  const writes: string[] = [];
  const writeFile = (path: string, text: string, append: boolean) => {
    if (path === "locked") throw new ModelError("cannot write locked");
    writes.push(`${path} ${append ? ">>" : ">"} ${text}`);
  };
  return { writes, host: { writeFile } };
}

function report(text: string) {
  const { writes, host } = recorder();
  const { view } = parse(`var x; solve;\n${text}`, { host });
  return { writes, ...view.afterSolve?.({ values: Float64Array.of(0) }) };
}

test("the host gets each file once", () => {
  const { writes } = report(
    `printf "a" > "f"; printf "b" >> "g"; for {i in 1..2} printf i >> "./f"; printf "c" >> "g";`,
  );
  expect(writes).toEqual(["f > a12", "g >> bc"]);
});

test.each([
  ['printf{i in 2..0 by -1} "%g", 1 / i > "f";'],
  ['table t{i in 2..0 by -1} OUT "CSV" "f": 1 / i ~ q;'],
  ['printf "head" > "f"; check x > 0; printf "tail" >> "f";'],
  ['param name symbolic := "f"; printf "head" > name; check x > 0; printf "tail" >> name;'],
])("a file that an error cuts short is not written, and a whole one is: %s", (text) => {
  expect(report(`printf "all" > "done"; ${text}`)).toMatchObject({
    writes: ["done > all"],
    errors: [{ line: 2 }],
    warnings: [{ file: "f" }],
  });
});

test("a file is held back if a later statement might add to it", () => {
  expect(report('printf "a" > "f1"; check x > 0; for {i in 1..2} printf "b" >> "f" & i;').writes).toEqual([]);
});

test("a failed write is an error at its statement, and the other files are written", () => {
  expect(report('printf "a" > "locked";\nprintf "b" > "f";')).toMatchObject({
    writes: ["f > b"],
    errors: [{ line: 2, message: "cannot write locked" }],
    output: expect.stringMatching(/^Error after solve: 2:1: cannot write locked/),
  });
});

test("a file that is begun before solve is written with each report", () => {
  const { writes, host } = recorder();
  const { view } = parse('var x; printf "x=" > "f"; printf "log" > "g"; solve; check x > 0; printf x >> "f";', {
    host,
  });
  for (const value of [1, 0, 2]) view.afterSolve?.({ values: Float64Array.of(value) });
  expect(writes).toEqual(["g > log", "f > x=1", "f > x=2"]);
});

test("an error before solve leaves no part of a file", () => {
  const { writes, host } = recorder();
  expect(diagnosticsOf('printf "a" > "f"; check 1 > 2; printf "b" >> "f";', { host })).toHaveLength(1);
  expect(writes).toEqual([]);
});
