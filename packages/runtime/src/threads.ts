import type { StartHelper } from "@sppa/driver";

/** For a solve in the caller's thread. */
export const startHelper: StartHelper = async (order) => (await import("#threads")).startHelper(order);
