import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmod, mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { type Example, exampleUrl } from "./examples.ts";
import type { Client } from "./openid.ts";

const RECIPE = new URL("../../deploy/apache-openidc.conf", import.meta.url);
const MODULES = ["mpm_event", "authn_core", "authz_core", "authz_user", "dir", "auth_openidc"];

/** The recipe, filled in as its comment says. */
async function recipeFor(client: Client, siteUrl: string): Promise<string> {
  return (await readFile(RECIPE, "utf8"))
    .replaceAll("https://auth.example.com", client.issuer)
    .replaceAll("https://site.example.com", siteUrl)
    .replace("CLIENT_ID", client.clientId)
    .replace("CLIENT_SECRET", String(client.clientSecret));
}

/** Debian's Apache, serving `pages` by file name behind the recipe of `deploy/`. */
export async function startApache(
  client: Client,
  port: number,
  pages: Record<string, string>,
): Promise<Example> {
  const url = exampleUrl(port);
  // Root's workers become another user, who may be unable to enter TMPDIR.
  const user = process.getuid?.() === 0 ? ["User nobody", "Group nogroup"] : [];
  const directory = await mkdtemp("/tmp/gapura-apache.");
  const site = join(directory, "site");
  await mkdir(site);
  for (const path of [directory, site]) await chmod(path, 0o755);
  for (const [name, html] of Object.entries(pages)) {
    await writeFile(join(site, name), html);
    await chmod(join(site, name), 0o644);
  }
  await writeFile(join(directory, "openidc.conf"), await recipeFor(client, url), { mode: 0o600 });
  const configuration = [
    ...MODULES.map((name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`),
    ...user,
    "ServerName 127.0.0.1",
    `Listen 127.0.0.1:${port}`,
    "DefaultRuntimeDir .",
    "PidFile apache.pid",
    "ErrorLog error.log",
    "<VirtualHost *>",
    `DocumentRoot ${site}`,
    "ForceType text/html",
    "Include openidc.conf",
    "</VirtualHost>",
  ];
  await writeFile(join(directory, "apache.conf"), `${configuration.join("\n")}\n`);

  // Apache signals its whole process group as it stops. With NO_DETACH it makes one of its own.
  const child = spawn("/usr/sbin/apache2", ["-d", directory, "-f", "apache.conf", "-DNO_DETACH"], {
    env: {},
    stdio: "inherit",
  });
  const closed = once(child, "close");
  const log = () => readFile(join(directory, "error.log"), "utf8").catch(() => "");
  async function stop() {
    child.kill();
    await Promise.allSettled([closed]);
    await rm(directory, { recursive: true });
  }
  try {
    await expect.poll(log).toContain("resuming normal operations");
  } catch (error) {
    await stop();
    throw error;
  }
  return { url, stop };
}
