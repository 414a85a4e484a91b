// The language service: all that an editor asks of a text, by offsets into it.
export type { Completion } from "./completion.js";
export type { Hover } from "./hover.js";
export { type Finding, ModelDocument } from "./model-document.js";
export type { Edit, OutlineItem } from "./navigation.js";
