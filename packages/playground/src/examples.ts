import { sideFileOf } from "./files/side-file.js";
import type { SideFile } from "./protocol.js";

const own = import.meta.glob<string>("../models/*.sppa-model", { query: "?raw", import: "default", eager: true });
// The cooler needs a program of its own, which a page cannot load.
const shipped = import.meta.glob<string>(["../../../examples/**/*.sppa-model", "!**/cooler/*"], {
  query: "?raw",
  import: "default",
  eager: true,
});
const addresses = import.meta.glob<string>("../../../examples/*/*.{csv,xlsx}", {
  query: "?no-inline",
  import: "default",
  eager: true,
});

/** The text of each example, by its file's name. */
export const EXAMPLES: ReadonlyMap<string, string> = new Map(
  Object.entries({ ...own, ...shipped }).map(([path, text]) => [path.replace(/^.*\/|\.sppa-model$/g, ""), text]),
);

export const FIRST_EXAMPLE = "two-variables";

/** The data in the folder that is named after the example. */
export function filesOfExample(example: string): Promise<SideFile[]> {
  const beside = Object.entries(addresses).filter(([path]) => path.split("/").at(-2) === example);
  return Promise.all(
    beside.map(async ([path, address]) => {
      const response = await fetch(address);
      if (!response.ok) throw new Error(response.statusText);
      return { ...(await sideFileOf(path.replace(/^.*\//, ""), await response.arrayBuffer())), isExample: true };
    }),
  );
}
