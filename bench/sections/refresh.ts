import { bareRate } from "../ceilings.ts";
import { Chains, newRefreshTokens, REFRESH } from "../chains.ts";
import { CONNECTIONS, RUNS } from "../options.ts";
import { compared, figure, type Row, speed } from "../report.ts";
import { posts } from "../servers/contender.ts";
import { startGapura, withRegulars } from "../servers/gapura.ts";
import { startPocketBase } from "../servers/pocketbase.ts";
import { type Load, runOnce, type Speed, takingTurns } from "../wrk.ts";

/** So few that they wait for the flood, and not for each other. */
const VERIFY_CONNECTIONS = 4;

async function withoutRotation(): Promise<Load> {
  const gapura = await startGapura({ REFRESH_ROTATION: "false" });
  const bodies = (await newRefreshTokens(gapura)).map((refreshToken) => ({ refreshToken }));
  return posts(gapura.port, REFRESH, bodies);
}

/** The run with the median p99. */
async function verifyDuringFlood(verify: Load, chains: Chains): Promise<Row> {
  const load = { ...verify, connections: VERIFY_CONNECTIONS };
  const runs: [Speed, Speed][] = [];
  while (runs.length < RUNS) runs.push(await Promise.all([runOnce(load), chains.run()]));
  console.error(`  p99 in a flood: ${runs.map(([{ p99 }]) => figure(p99)).join(", ")} ms`);
  const [during, flood] = runs.sort(([a], [b]) => a.p99 - b.p99)[Math.floor((RUNS - 1) / 2)];
  return {
    what: `\`verify\` on ${VERIFY_CONNECTIONS} connections, during a flood of refreshes`,
    gapura: speed(during),
    beside: `The flood: ${speed(flood)}`,
    target: { text: "p99 under 25 ms", met: during.p99 < 25 },
  };
}

export async function refresh(): Promise<Row[]> {
  const gapura = await startGapura();
  const { verify } = await withRegulars(gapura);
  const chains = await Chains.ofNewUsers(gapura);
  const sameTokens = await withoutRotation();
  const peer = await startPocketBase();
  const { signing, rotating, repeating, pocketBase } = await takingTurns({
    signing: async () => ({ rate: await bareRate("signatures") }),
    rotating: () => chains.run(),
    repeating: () => runOnce(sameTokens),
    pocketBase: () => runOnce(peer.verify),
  });
  const rows = (what: string, ours: Speed, least?: number): Row[] => {
    const ratio = ours.rate / signing.rate;
    const target = least ? { text: `at least ${least}×`, met: ratio >= least } : undefined;
    const beside = `Bare RS256 signing: ${figure(signing.rate)}/s`;
    return [
      { what, gapura: speed(ours), beside, ratio, target },
      compared(what, ours, "PocketBase `auth-refresh` (HMAC, no write)", pocketBase),
    ];
  };
  return [
    ...rows(`\`refresh\` along ${CONNECTIONS} rotating chains`, rotating, 0.6),
    ...rows("`refresh` with rotation off", repeating),
    await verifyDuringFlood(verify, chains),
  ];
}
