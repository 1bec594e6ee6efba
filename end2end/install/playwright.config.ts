import { defineConfig } from "@playwright/test";
import everyday from "../playwright.config.ts";

// scripts/check-install.sh runs these against what it has installed.
export default defineConfig({
  ...everyday,
  testDir: "..",
  outputDir: "../test-results/install",
  workers: 1,
  projects: [
    {
      name: "server",
      testMatch: ["install/server.spec.ts", "tests/hydration.spec.ts"],
      grep: /@install/,
    },
    { name: "clients", testMatch: "install/clients.spec.ts" },
  ],
});
