export { type Analysis, type AnalyzeOptions, analyze, type ResolvedName } from "./analysis/analyze.js";
export { decodeText } from "./data/decode.js";
export { jsonSpan, parseJsonObject } from "./data/json/json.js";
export { BYTE_ORDER_MARK, csvText, holdsOtherDelimiter } from "./data/tables/csv-text.js";
export { guarded } from "./data/tables/formula-guard.js";
export { condition, type FormulaPart, formula } from "./formula.js";
export {
  type DataFile,
  type Interpolation,
  type LoadOptions,
  load,
  loadModel,
  model,
  type ParseOptions,
  parse,
} from "./load.js";
export type { Script } from "./script/script.js";
export { Problems, Source } from "./source.js";
export type { Binding, Declared, Index } from "./syntax/bindings.js";
export { optionsNamedIn } from "./syntax/named-options.js";
