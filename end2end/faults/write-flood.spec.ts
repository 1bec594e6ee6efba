import { setTimeout as sleep } from "node:timers/promises";
import { test as base, type SmallDisk } from "../support/faults/small-disk.ts";
import { WriteFlood } from "../support/faults/write-flood.ts";
import { expect } from "../support/fixtures.ts";
import { Receiver } from "../support/webhooks.ts";

const KILLS = 10;

const test = base.extend<{
  receiver: Receiver;
  prepareFlood: (databaseUrl?: string) => Promise<WriteFlood>;
}>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads dependencies from the pattern.
  receiver: async ({}, use) => {
    const receiver = await new Receiver().start();
    await use(receiver);
    await receiver.stop();
  },
  prepareFlood: ({ createGapura, receiver }, use) =>
    use(async (databaseUrl) => {
      const settings = { ...receiver.settings, RATE_LIMIT: "false", LOG_LEVEL: "warn" };
      const gapura = await createGapura(settings);
      gapura.settings.DATABASE_URL = databaseUrl ?? `sqlite://${gapura.path("data/gapura.db")}`;
      const flood = new WriteFlood(await gapura.start(), receiver);
      await flood.prepare();
      return flood;
    }),
});

async function killAgainAndAgain(flood: WriteFlood, receiver: Receiver) {
  let queued = 0;
  for (let round = 0; round < KILLS; round++) {
    // In every other round, only the queue can hold the events.
    receiver.answer = round % 2 === 0 ? 204 : 503;
    await flood.during(async () => {
      await flood.untilMore("refreshes", "changes");
      await sleep(Math.random() * 300);
    });
    queued = await flood.expectKept();
  }
  const delivered = receiver.delivered.length;
  console.log({ kills: KILLS, ...flood.counts, delivered, queued });
  expect(flood.counts.refusals).toBe(0);
  expect(Math.min(delivered, queued), "events delivered, and events queued").toBeGreaterThan(0);
}

/** The second time, the server dies with the disk still full. */
async function fillTwice(flood: WriteFlood, disk: SmallDisk) {
  const fill = async () => {
    await flood.untilMore("refreshes", "changes");
    await disk.fill();
    await flood.untilMore("refusals");
  };
  await flood.during(async () => {
    await fill();
    await disk.free();
    await fill();
  });
  await disk.free();
  const queued = await flood.expectKept();
  console.log({ ...flood.counts, queued });
}

test.describe("answered refreshes and webhooks outlast", () => {
  test("kill -9 on SQLite", async ({ prepareFlood, receiver }) => {
    await killAgainAndAgain(await prepareFlood(), receiver);
  });

  test("kill -9 on PostgreSQL", async ({ prepareFlood, receiver, postgres }) => {
    await killAgainAndAgain(await prepareFlood(await postgres.newDatabase()), receiver);
  });

  test("a full disk under SQLite", async ({ disk, prepareFlood }) => {
    await fillTwice(await prepareFlood(`sqlite://${disk.directory}/gapura.db`), disk);
  });

  test("a full disk under PostgreSQL", async ({ disk, crampedPostgres, prepareFlood }) => {
    await fillTwice(await prepareFlood(crampedPostgres), disk);
  });
});
