export type { Export, Format, LinearRows, RowOrigin, SmoothPart, SmoothRows } from "./format.js";
export { EXPORT_FORMATS, type ExportFormat, FORMATS } from "./formats.js";
export { IMPORT_FORMATS, type ImportFormat, readModel } from "./readers.js";
export { refuseCall } from "./refuse-call.js";
export { CLOSED_NOTE, columnName, FLAT_HEADING } from "./wording.js";
