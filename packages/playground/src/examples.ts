const own = import.meta.glob<string>("../models/*.sppa-model", { query: "?raw", import: "default", eager: true });
// An example that needs other files has a folder of its own, and so is left out.
const shipped = import.meta.glob<string>("../../../examples/*.sppa-model", {
  query: "?raw",
  import: "default",
  eager: true,
});

/** The text of each example, by its file's name. */
export const EXAMPLES: ReadonlyMap<string, string> = new Map(
  Object.entries({ ...own, ...shipped }).map(([path, text]) => [path.replace(/^.*\/|\.sppa-model$/g, ""), text]),
);

export const FIRST_EXAMPLE = "two-variables";
