import { setTimeout as sleep } from "node:timers/promises";
import { bareRate } from "../ceilings.ts";
import { IDLE_SECONDS } from "../options.ts";
import { memory } from "../processes.ts";
import { compared, figure, mib, type Row } from "../report.ts";
import { startBetterAuth } from "../servers/better-auth.ts";
import type { Contender } from "../servers/contender.ts";
import { startGapura, withRegulars } from "../servers/gapura.ts";
import { startPocketBase } from "../servers/pocketbase.ts";
import { measureLogins, median } from "../wrk.ts";

/** `idle` resolves later, so that the next server is measured during the wait. */
async function logins({ pid, login }: Contender, beforeEach?: () => Promise<unknown>) {
  const speed = await measureLogins(login, beforeEach);
  const idle = sleep(IDLE_SECONDS * 1000).then(() => memory(pid, "VmRSS"));
  return { speed, idle, peak: memory(pid, "VmHWM") };
}

function memoryRow(what: string, [gapura, pocketBase, betterAuth]: number[]): Row {
  const beside = `PocketBase: ${mib(pocketBase)}; Better Auth: ${mib(betterAuth)}`;
  return { what, gapura: mib(gapura), beside, ratio: gapura / pocketBase };
}

export async function login(): Promise<Row[]> {
  // The two take turns, so that a slow spell of the machine weighs on both.
  const hashRuns: { rate: number }[] = [];
  const gapura = await logins(await withRegulars(await startGapura()), async () =>
    hashRuns.push({ rate: await bareRate("hashes") }),
  );
  const hashRate = median("the bare hash", hashRuns).rate;
  const pocketBase = await logins(await startPocketBase());
  const betterAuth = await logins(await startBetterAuth());
  const all = [gapura, pocketBase, betterAuth];
  const idle = await Promise.all(all.map(({ idle }) => idle));
  const peaks = all.map(({ peak }) => peak);
  const [what, ofCeiling] = ["`login` (Argon2id)", gapura.speed.rate / hashRate];
  return [
    compared(what, gapura.speed, "PocketBase (bcrypt, cost 10)", pocketBase.speed, 3),
    compared(what, gapura.speed, "Better Auth (scrypt)", betterAuth.speed),
    {
      what,
      gapura: `${figure(gapura.speed.rate)}/s`,
      beside: `The bare hash: ${figure(hashRate)}/s`,
      ratio: ofCeiling,
      target: { text: "at least 0.85×", met: ofCeiling >= 0.85 },
    },
    memoryRow("Peak memory during those logins", peaks),
    {
      ...memoryRow(`Idle memory, ${IDLE_SECONDS} s after the last login`, idle),
      target: { text: "below PocketBase", met: idle[0] < idle[1] },
    },
  ];
}
