import { execFileSync } from "node:child_process";
import { mkdir, mkdtemp, rm, rmdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { test as base } from "../operator.ts";
import { psql } from "./sql.ts";

const MIB = 32;

function asRoot(...command: string[]): void {
  const [program, ...args] = process.getuid?.() === 0 ? command : ["sudo", ...command];
  execFileSync(program, args, { stdio: "inherit" });
}

/** A tmpfs that can be filled to the last byte. */
export class SmallDisk {
  private constructor(readonly directory: string) {}

  static async mount(): Promise<SmallDisk> {
    // Not under TMPDIR, which PostgreSQL's user may be unable to enter.
    const directory = await mkdtemp("/tmp/gapura-disk-");
    asRoot("mount", "-t", "tmpfs", "-o", `size=${MIB}m`, "tmpfs", directory);
    return new SmallDisk(directory);
  }

  async fill(): Promise<void> {
    const tooMuch = writeFile(join(this.directory, "ballast"), Buffer.alloc(MIB << 20));
    await expect(tooMuch).rejects.toMatchObject({ code: "ENOSPC" });
  }

  free(): Promise<void> {
    return rm(join(this.directory, "ballast"));
  }

  async dispose(): Promise<void> {
    asRoot("umount", "--lazy", this.directory);
    await rmdir(this.directory);
  }
}

export const test = base.extend<{ disk: SmallDisk; crampedPostgres: string }>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads dependencies from the pattern.
  disk: async ({}, use) => {
    const disk = await SmallDisk.mount();
    await use(disk);
    await disk.dispose();
  },

  /** The URL of a database whose tables are on `disk`. */
  crampedPostgres: async ({ disk, postgres }, use) => {
    const url = await postgres.newDatabase();
    const location = join(disk.directory, "tables");
    await mkdir(location);
    const [data] = await psql(url, "SHOW data_directory");
    asRoot("chown", `--reference=${data}`, location);
    await psql(
      url,
      `CREATE TABLESPACE small LOCATION '${location}'`,
      "CREATE DATABASE cramped TABLESPACE small",
    );
    await use(new URL("cramped", url).href);
    // The cluster outlives the disk.
    await psql(url, "DROP DATABASE cramped WITH (FORCE)", "DROP TABLESPACE small");
  },
});
