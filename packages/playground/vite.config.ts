import { defineConfig } from "vite";

export default defineConfig({
  // Relative addresses let the built folder be served from any path.
  base: "./",
  worker: { format: "es" },
  build: {
    target: "es2023",
    license: { fileName: "THIRD-PARTY-NOTICES.md" },
    chunkSizeWarningLimit: 1000,
    reportCompressedSize: false,
  },
});
