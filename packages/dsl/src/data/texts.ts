// For a page's own thread, which reads and writes files and needs no grammar.
export { decodeText } from "./decode.js";
export { BYTE_ORDER_MARK, csvText, holdsOtherDelimiter } from "./tables/csv-text.js";
export { guarded } from "./tables/formula-guard.js";
