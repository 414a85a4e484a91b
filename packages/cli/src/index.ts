export { diskHost } from "./disk-host.js";
export { buildModel, readModelFile } from "./load.js";
export { saveModel } from "./save-model.js";
