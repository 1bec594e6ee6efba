import { copyFile } from "node:fs/promises";
import { DURATION } from "./options.ts";
import { inBench, output } from "./processes.ts";

/** How many of them all cores make in a second, with no server around the work. */
export async function bareRate(work: "hashes" | "signatures"): Promise<number> {
  // With the server's versions and its target directory, cargo can reuse what it has compiled.
  await copyFile(inBench("../Cargo.lock"), inBench("hash/Cargo.lock"));
  const target = process.env.CARGO_TARGET_DIR ?? inBench("../target");
  const crate = ["--manifest-path", inBench("hash/Cargo.toml"), "--target-dir", target];
  const text = await output("cargo", "run", "--release", ...crate, "--", work, String(DURATION));
  const rate = Number(text);
  if (!(rate > 0)) throw new Error(`Expected a number of ${work} a second, got: ${text}`);
  return rate;
}
