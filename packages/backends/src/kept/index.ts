export { KeptOnBackend } from "./kept-on-backend.js";
export type { Bookmark, KeptProgram, KeptStatus } from "./kept-program.js";
export { KeptSimplex } from "./kept-simplex.js";
export { simplexBackend } from "./simplex-backend.js";
