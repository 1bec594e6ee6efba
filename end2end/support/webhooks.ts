import { once } from "node:events";
import { createServer } from "node:http";
import { text as readText } from "node:stream/consumers";
import { expect } from "@playwright/test";
import { Webhook } from "standardwebhooks";
import type { Settings } from "./gapura.ts";
import { listen } from "./ports.ts";
import { newWebhookSecret } from "./texts.ts";

export type UserEvent = {
  type: string;
  timestamp: string;
  data: { uid: string; [field: string]: unknown };
};
/** A status to answer with, or no answer at all. */
type Answer = number | "hang";
export type Attempt = UserEvent & { id: string; path?: string; answer: Answer };

/** An app's endpoint on loopback, which checks each call with the standard's own library. */
export class Receiver {
  answer: Answer = 204;
  /** Each call with a valid signature, whatever it was answered. */
  readonly attempts: Attempt[] = [];
  /** The bodies of the others. */
  readonly unsigned: string[] = [];
  private readonly taken = new Set<string>();
  private readonly secret = newWebhookSecret();
  private port = 0;
  private readonly server = createServer(async (request, response) => {
    // A sender that is killed may leave half a body.
    const body = await readText(request).catch(() => undefined);
    if (body === undefined) return;
    const { answer } = this;
    const headers = request.headers as Record<string, string>;
    try {
      const event = new Webhook(this.secret).verify(body, headers) as UserEvent;
      this.attempts.push({ ...event, id: headers["webhook-id"], path: request.url, answer });
    } catch {
      this.unsigned.push(body);
    }
    if (answer !== "hang") response.writeHead(answer, { location: "/elsewhere" }).end();
  });

  get settings(): Settings {
    return { WEBHOOK_URL: `http://127.0.0.1:${this.port}/events`, WEBHOOK_SECRET: this.secret };
  }

  get delivered(): Attempt[] {
    return this.attempts.filter(({ answer }) => answer === 204);
  }

  async start(): Promise<this> {
    this.port = await listen(this.server);
    return this;
  }

  async stop(): Promise<void> {
    const closed = once(this.server.close(), "close");
    this.server.closeAllConnections();
    await closed;
  }

  /** Waits for a delivered event that no earlier call has returned. */
  async take(type: string, uid: string): Promise<Attempt> {
    const find = () => this.untaken().find((it) => it.type === type && it.data.uid === uid);
    await expect.poll(find, { message: `${type} for ${uid}`, intervals: [25] }).toBeDefined();
    const attempt = find() as Attempt;
    this.taken.add(attempt.id);
    return attempt;
  }

  untaken(): Attempt[] {
    return this.delivered.filter(({ id }) => !this.taken.has(id));
  }
}
