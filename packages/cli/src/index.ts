export { buildModel, readModelFile } from "./load.js";
