// Models and their files on a disk.
export { diskHost } from "./files/disk-host.js";
export { pathOf, readBytes } from "./files/files.js";
export { journalFile } from "./files/journal-file.js";
export { buildModel, originOf, readDataFiles } from "./files/load.js";
export { readModelFile } from "./files/model-file.js";
export { ANSWER_FORMATS, formatOf, requireWritable } from "./files/output-file.js";
export { saveModel } from "./files/save-model.js";
export { writeWhole, writing } from "./files/whole-files.js";
export { configOptions } from "./job/config.js";
export { installedSolver } from "./solvers/installed-solver.js";
