import type { StartHelper } from "@sppa/driver";

/** `#threads` outside Node. A script for threads here would be built into every page that uses the library. */
export const startHelper: StartHelper = () => {
  throw new Error("in a browser, only a pool can start threads");
};
