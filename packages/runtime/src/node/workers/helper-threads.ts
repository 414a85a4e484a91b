import type { StartHelper } from "@sppa/driver";
import { lineTo } from "../../helper-line.js";
import { installedScripts } from "./installed-scripts.js";
import { startThread } from "./start-thread.js";

/** `#threads` in Node. */
export const startHelper: StartHelper = (order) =>
  lineTo(startThread(installedScripts().worker, { isGuest: true }), order);
