import { randomUUID } from "node:crypto";
import { expect } from "@playwright/test";
import { TOOLKIT } from "../doors.ts";
import type { Gapura } from "../gapura.ts";
import { newPerson } from "../people.ts";
import type { Receiver } from "../webhooks.ts";
import { select } from "./sql.ts";

/** Enough at once that several wait for the same commit. */
const CHAINS = 24;
const RENAMERS = 8;

/** Clients that refresh, and others that change their names, and what the server answered them. */
export class WriteFlood {
  readonly counts = { refreshes: 0, changes: 0, refusals: 0 };
  /** The newest answered token of each chain. */
  private readonly refreshTokens: string[] = [];
  private readonly idTokens: string[] = [];
  private readonly answeredNames: string[] = [];
  private killed = false;

  constructor(
    private readonly gapura: Gapura,
    private readonly receiver: Receiver,
  ) {}

  async prepare(): Promise<void> {
    for (let client = 0; client < CHAINS + RENAMERS; client++) {
      const { customToken } = await this.gapura.ok("register", newPerson());
      const { idToken, refreshToken } = await this.gapura.ok("token", { customToken });
      if (client < CHAINS) this.refreshTokens.push(refreshToken);
      else this.idTokens.push(idToken);
    }
  }

  /** Floods while `fault` runs, and then kills the server in mid-flood. */
  async during(fault: () => Promise<void>): Promise<void> {
    this.killed = false;
    const clients = [
      ...this.refreshTokens.map((_, chain) => () => this.refresh(chain)),
      ...this.idTokens.map((idToken) => () => this.rename(idToken)),
    ];
    const killed = fault().finally(() => {
      this.killed = true;
      return this.gapura.kill();
    });
    await Promise.all([killed, ...clients.map((step) => this.repeat(step))]);
  }

  async untilMore(...kinds: (keyof WriteFlood["counts"])[]): Promise<void> {
    const before = { ...this.counts };
    const least = () => Math.min(...kinds.map((kind) => this.counts[kind] - before[kind]));
    await expect
      .poll(least, { message: `more ${kinds.join(" and ")}`, intervals: [25], timeout: 60_000 })
      .toBeGreaterThan(CHAINS);
  }

  /** Starts the killed server again. Returns how many answered changes were only in the queue. */
  async expectKept(): Promise<number> {
    const [rows] = await select(this.gapura, [
      "SELECT letter FROM webhook_outbox WHERE run_at IS NOT NULL",
    ]);
    const queued = new Set(rows.map(({ letter }) => JSON.parse(String(letter)).data.name));
    const delivered = new Set(this.receiver.delivered.map(({ data }) => data.name));
    const undelivered = this.answeredNames.filter((name) => !delivered.has(name));
    const lost = undelivered.filter((name) => !queued.has(name));
    expect(lost, "answered changes with no webhook").toEqual([]);
    expect(this.receiver.unsigned).toEqual([]);

    await this.gapura.start();
    // Had its row been lost, the token would count as stolen.
    for (const [chain, refreshToken] of this.refreshTokens.entries()) {
      this.refreshTokens[chain] = (await this.gapura.ok("refresh", { refreshToken })).refreshToken;
    }
    return undelivered.length;
  }

  private async repeat(step: () => Promise<void>): Promise<void> {
    try {
      while (!this.killed) await step();
    } catch (error) {
      // fetch reports a lost connection as a TypeError.
      if (!(this.killed && error instanceof TypeError)) throw error;
    }
  }

  /** Returns nothing after a 503, the only refusal that is allowed. */
  private async post(path: string, request: object) {
    const response = await fetch(`http://127.0.0.1:${this.gapura.port}${path}`, {
      method: "POST",
      headers: { "content-type": "application/json", connection: "close" },
      body: JSON.stringify(request),
    });
    const text = await response.text();
    if (response.status === 200) return JSON.parse(text);
    if (response.status !== 503) throw new Error(`${path} answered ${response.status}: ${text}`);
    this.counts.refusals++;
  }

  private async refresh(chain: number): Promise<void> {
    const refreshToken = this.refreshTokens[chain];
    const reply = await this.post("/api/auth/refresh", { refreshToken });
    if (!reply) return;
    if (reply.refreshToken === refreshToken) throw new Error("A chain did not advance");
    this.refreshTokens[chain] = reply.refreshToken;
    this.counts.refreshes++;
  }

  private async rename(idToken: string): Promise<void> {
    const displayName = randomUUID();
    if (!(await this.post(`${TOOLKIT}:update`, { idToken, displayName }))) return;
    this.answeredNames.push(displayName);
    this.counts.changes++;
  }
}
