export * from "./errors.js";
export * from "./linear/backend.js";
export * from "./linear/growable.js";
export * from "./linear/linear-program.js";
export * from "./linear/program-builder.js";
export * from "./random.js";
