export { diskHost } from "./disk-host.js";
export { buildModel, originOf, readModelFile } from "./load.js";
export { saveModel } from "./save-model.js";
