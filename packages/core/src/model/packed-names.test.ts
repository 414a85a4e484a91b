import { expect, test } from "vitest";
import { type IndexSpace, ProductSpace, SCALAR } from "./index-space.js";
import { packNames, unpackNames } from "./packed-names.js";

const sets = [["a", "b,c"], [[1, "1"]], [7, 8]];
const listed = new ProductSpace("x", sets);
const product: IndexSpace = Object.assign(new ProductSpace("x", sets), {
  factors: sets.map((set) => new ProductSpace("x", [set])),
});
const NAMES = ["x[a,1,'1',7]", "x[a,1,'1',8]", "x['b,c',1,'1',7]", "x['b,c',1,'1',8]"];

test.each([listed, product])("names survive packing and a copy", (space) => {
  const packed = packNames([
    { name: "total", space: SCALAR, first: 0 },
    { name: "none", space: new ProductSpace("none", [[]]), first: 1 },
    { name: "x", space, first: 1 },
    { name: "job", space: new ProductSpace("job", [[1]]), first: 5, suffix: ".start" },
  ]);
  expect([...unpackNames(structuredClone(packed))]).toEqual(["total", ...NAMES, "job[1].start"]);
});

test("names can be left out, and spelled otherwise", () => {
  const packed = packNames([{ name: "x", space: product, first: 0 }], Uint8Array.of(1, 0, 0, 1));
  expect([...unpackNames(packed, (text) => text.toUpperCase())]).toEqual(["X[A,1,'1',8]", "X['B,C',1,'1',7]"]);
});
