/** Brackets inside one another. */
export const MAX_NESTING = 150;

/** Operators applied to one another's results. A run of `+` and `-`, of `and` or of `or` counts as one. */
export const MAX_OPERATOR_DEPTH = 1000;

/** Tokens in one statement of a model. Data statements have no such limit. */
export const MAX_TOKENS = 10_000_000;

/** Tokens that the grammar matches at once. A sum, or a list inside brackets, counts as a few. */
export const MAX_MATCHED_TOKENS = 30_000;

/** Components of one tuple. */
export const MAX_COMPONENTS = 100;

/** The largest `dimen` of a set, as in MathProg. */
export const MAX_DECLARED_DIMENSION = 20;

/** Variables in a model. */
export const MAX_VARIABLES = 32_000_000;

/** Cells in one CSV file or workbook. */
export const MAX_CELLS = 50_000_000;

/** Members of one set, and entries of one parameter, variable or constraint. */
export const MAX_MEMBERS = 16_000_000;

/** Entries whose definitions wait for one another, each for the next. */
export const MAX_CHAIN = 1_000_000;

/** Characters in a string that a model computes. */
export const MAX_STRING_LENGTH = 1_000_000;

/** Members that the loops and set operations of one statement go through, before any condition. */
export const MAX_COMBINATIONS = 1e9;

/** Calls that one use of a function unfolds into, through the functions that it calls. */
export const MAX_CALLS = 100_000;

/** Linear terms in all constraints together, and in any other one expression. */
export const MAX_TERMS = 100_000_000;

/** Characters that a model prints and writes, before `solve` and again after it. */
export const MAX_OUTPUT = 50_000_000;

/** The width and the precision of one conversion in `printf`. */
export const MAX_FIELD_WIDTH = 10_000;

/** Errors that one attempt to load a model reports. */
export const MAX_DIAGNOSTICS = 20;

/** Of a workbook, below its heading. */
export const MAX_SHEET_ROWS = 2 ** 20 - 1;
