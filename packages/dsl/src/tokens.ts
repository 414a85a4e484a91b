// For an editor's colours, which need no grammar.
export { Source } from "./source.js";
export { readToken, STATEMENT_WORDS } from "./syntax/tokens.js";
