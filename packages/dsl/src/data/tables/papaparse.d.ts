// The part of the library that we use. Its published types would bring those of Node into this package.
// This build of it has no streams, so that bundles for browsers need nothing from Node.
declare module "papaparse/papaparse.min.js" {
  interface Step {
    readonly data: string[];
    readonly errors: readonly { readonly code: string }[];
  }

  const Papa: {
    parse(text: string, options: { delimiter: string; newline: string; step(row: Step): void }): void;
    unparse<Cell>(
      rows: readonly (readonly Cell[])[],
      options: { delimiter: string; newline: string; quotes(cell: Cell): boolean },
    ): string;
  };
  export default Papa;
}
