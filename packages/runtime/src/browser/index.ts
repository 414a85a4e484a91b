export { asJobWorker } from "./web-worker.js";
