import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { LaunchOptions } from "@playwright/test";

function findChromium(): string {
  const directories = (process.env.PATH ?? "").split(delimiter);
  const found = ["chromium", "chromium-browser", "google-chrome"]
    .flatMap((name) => directories.map((directory) => join(directory, name)))
    .find((path) => existsSync(path));
  if (!found) throw new Error("Put Chromium on PATH, or its path in CHROMIUM_BIN");
  return found;
}

export const launchOptions: LaunchOptions = {
  executablePath: fileURLToPath(new URL("lean-chromium.sh", import.meta.url)),
  env: { ...process.env, CHROMIUM_BIN: process.env.CHROMIUM_BIN || findChromium() },
  args: [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE *.localhost, EXCLUDE 127.0.0.1",
  ],
};
