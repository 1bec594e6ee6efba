// `make bench`: the table goes to standard output, and progress to standard error.
import { spawnSync } from "node:child_process";
import { cleanUp } from "./cleanup.ts";
import { CONNECTIONS, DURATION, LOGIN_CONNECTIONS, RUNS, THREADS } from "./options.ts";
import { printSetting, printTable, type Row } from "./report.ts";
import { admin } from "./sections/admin.ts";
import { burst } from "./sections/burst.ts";
import { operatorConsole } from "./sections/console.ts";
import { crowd } from "./sections/crowd.ts";
import { login } from "./sections/login.ts";
import { page } from "./sections/page.ts";
import { postgres } from "./sections/postgres.ts";
import { refresh } from "./sections/refresh.ts";
import { sdk } from "./sections/sdk.ts";
import { unseen } from "./sections/unseen.ts";
import { verify } from "./sections/verify.ts";
import { betterAuthVersion } from "./servers/better-auth.ts";
import { pocketBaseVersion } from "./servers/pocketbase.ts";

const SECTIONS = new Map(
  Object.entries({
    verify,
    unseen,
    refresh,
    crowd,
    login,
    sdk,
    burst,
    page,
    postgres,
    admin,
    console: operatorConsole,
  }),
);

const names = process.env.ONLY ? process.env.ONLY.split(",") : [...SECTIONS.keys()];
const chosen = names.map((name) => {
  const section = SECTIONS.get(name);
  if (!section) throw new Error(`No section '${name}'; ONLY takes ${[...SECTIONS.keys()].join()}`);
  return { name, section };
});

const rows: Row[] = [];
for (const { name, section } of chosen) {
  console.error(`${name} (at ${Math.round(process.uptime())} s)`);
  try {
    rows.push(...(await section()));
  } catch (error) {
    console.error(error);
    rows.push({ what: name, gapura: "**FAILED**, and does not count" });
    process.exitCode = 1;
  } finally {
    await cleanUp();
  }
}

// wrk prints its version and then exits with a failure.
const wrk = spawnSync("wrk", ["--version"], { encoding: "utf8" }).stdout.split(" [")[0];
printTable(rows);
await printSetting([
  `PocketBase ${await pocketBaseVersion()} with its request log, rate limits and login alerts off.`,
  `Better Auth ${betterAuthVersion()} on Node ${process.versions.node} and better-sqlite3 (WAL), with rate limits, telemetry and the cookie cache off.`,
  "The password hashes differ, so a login ratio compares defaults, not equal work.",
  `${wrk}, \`-t${THREADS} -c${CONNECTIONS}\` (\`-c${LOGIN_CONNECTIONS}\` for logins), the median of ${RUNS} runs of ${DURATION} s. A run of codes, or of tokens not seen before, ends when they run out.`,
]);
