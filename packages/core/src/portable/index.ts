// Only pools and threads load this.
export { packModel } from "./pack-model.js";
export type { PortableModel } from "./portable-model.js";
export { unpackModel } from "./unpack-model.js";
