import { fileURLToPath } from "node:url";

import react from "@vitejs/plugin-react";
import { defineConfig } from "vitest/config";

import { towns } from "./towns.plugin.ts";

export default defineConfig({
  plugins: [react(), towns()],
  resolve: { alias: { "@": fileURLToPath(new URL("src", import.meta.url)) } },
  build: {
    outDir: process.env.PIPEWARDEN_WEB_DIR || "../backend/pipewarden/server/web",
    emptyOutDir: true,
    assetsInlineLimit: 0,
    // MapLibre alone is about 1.1 MB; it loads with the first screen that shows a map.
    chunkSizeWarningLimit: 1300,
    rolldownOptions: {
      output: {
        codeSplitting: { groups: [{ name: "maplibre", test: /node_modules.maplibre-gl/ }] },
      },
    },
  },
  worker: { format: "es" },
  server: {
    // The Host header is kept, so that the server's CSRF origin check passes.
    proxy: { "/api": { target: process.env.PIPEWARDEN_URL || "http://127.0.0.1:8000", ws: true } },
  },
  test: {
    environment: "jsdom",
    setupFiles: ["src/testing/setup.ts"],
    testTimeout: 30_000,
    restoreMocks: true,
    unstubGlobals: true,
  },
});
