// Models and their files on a disk.
export { diskHost } from "./files/disk-host.js";
export { journalFile } from "./files/journal-file.js";
export { buildModel, originOf, pathOf, readDataFiles } from "./files/load.js";
export { readModelFile } from "./files/model-file.js";
export { ANSWER_FORMATS, formatOf, requireWritable } from "./files/output-file.js";
export { saveModel } from "./files/save-model.js";
export { writeWhole } from "./files/whole-files.js";
export { configOptions } from "./job/config.js";
export { installedSolver } from "./solvers/installed-solver.js";
