import type { Gapura } from "../end2end/support/gapura.ts";
import { newPerson } from "../end2end/support/people.ts";
import { CONNECTIONS, DURATION } from "./options.ts";
import { range, shuffled } from "./people.ts";
import { type Speed, startLoad } from "./wrk.ts";

export const REFRESH = "/api/auth/refresh";

/** One for each connection, each of another user. */
export async function newRefreshTokens(gapura: Gapura): Promise<string[]> {
  const tokens: string[] = [];
  for (const _ of range(CONNECTIONS)) {
    const { customToken } = await gapura.ok("register", newPerson());
    tokens.push((await gapura.ok("token", { customToken })).refreshToken);
  }
  return tokens;
}

/** Rotating refresh tokens. Each run goes on where the last one stopped. */
export class Chains {
  constructor(
    private readonly gapura: Gapura,
    private tokens: string[],
  ) {}

  static async ofNewUsers(gapura: Gapura): Promise<Chains> {
    return new Chains(gapura, await newRefreshTokens(gapura));
  }

  /** Advances all at once, so that an instance opens its connections to PostgreSQL before a run. */
  async warmUp(instance: Gapura): Promise<void> {
    const replies = this.tokens.map((refreshToken) => instance.ok("refresh", { refreshToken }));
    this.tokens = (await Promise.all(replies)).map(({ refreshToken }) => refreshToken);
  }

  async run(ports = [this.gapura.port]): Promise<Speed> {
    const values = shuffled(this.tokens);
    const running = await startLoad(
      { ports, method: "POST", path: REFRESH, script: "chains.lua", values },
      DURATION,
    );
    const speed = await running.speed;
    this.tokens = await running.valuesLeft();
    // wrk reports no request that is never answered. Later chains may not have had their turn.
    const newest = new Set(this.tokens);
    const stuck = values.slice(0, CONNECTIONS).filter((token) => newest.has(token));
    if (stuck.length > 0) throw new Error(`${stuck.length} chains did not advance`);
    return speed;
  }
}
