import { resolve } from "node:path";
import { defineConfig, type Plugin } from "vite";
import { licenceNotices } from "../../scripts/licence-notices.mjs";
import { writeManual } from "./manual.js";

/** The files that went into the page and its worker. Vite's own notices know only the page's scripts. */
const sources = new Set<string>();

function collectSources(): Plugin {
  return {
    name: "collect-sources",
    generateBundle(_, bundle) {
      for (const output of Object.values(bundle)) {
        const paths = output.type === "chunk" ? output.moduleIds : output.originalFileNames;
        for (const path of paths) sources.add(resolve(import.meta.dirname, path));
      }
    },
  };
}

const writeNotices: Plugin = {
  name: "write-notices",
  generateBundle() {
    this.emitFile({ type: "asset", fileName: "THIRD-PARTY-NOTICES.md", source: licenceNotices([...sources]) });
  },
};

export default defineConfig({
  // Relative addresses let the built folder be served from any path.
  base: "./",
  assetsInclude: ["**/*.csv", "**/*.xlsx"],
  plugins: [collectSources(), writeNotices, writeManual],
  worker: { format: "es", plugins: () => [collectSources()] },
  build: {
    target: "es2023",
    chunkSizeWarningLimit: 1000,
    reportCompressedSize: false,
  },
});
