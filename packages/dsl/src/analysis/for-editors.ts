// What an editor needs of the language.

export { BYTE_ORDER_MARK } from "../data/tables/csv-text.js";
export { analyzeText, type TextAnalysis } from "../script/analysis/analyze-text.js";
export { SUFFIXES_OF } from "../script/analysis/suffixes.js";
export { Source, type Span } from "../source.js";
export type { Binding, Declared } from "../syntax/bindings.js";
export { componentsOf, isPattern, plainName } from "../syntax/forms.js";
export { SCRIPT_WORDS } from "../syntax/syntax-errors.js";
export { RESERVED_WORDS, readToken, STATEMENT_WORDS, type Token } from "../syntax/tokens.js";
export type { Heading, Statement, Syntax } from "../syntax/tree.js";
export type { ResolvedName } from "./analyze.js";
export { NOUNS } from "./constructs.js";
export { MODEL_SUFFIXES } from "./references.js";
export { FUNCTION_NAMES, SCHEDULE_NAMES } from "./signatures.js";
