import { all, signInEverywhere, statuses } from "../support/doors.ts";
import { type SmallDisk, test } from "../support/faults/small-disk.ts";
import { expect, newPerson } from "../support/fixtures.ts";
import type { Gapura } from "../support/gapura.ts";
import type { Person } from "../support/people.ts";

/** A database may have room left in the pages that it already holds. */
async function registerUntilRefused(gapura: Gapura) {
  const accepted: Person[] = [];
  while (accepted.length < 100) {
    const person = newPerson();
    const { status } = await gapura.api("register", person);
    if (status !== 200) {
      expect(status).toBe(503);
      return { accepted, refused: person };
    }
    accepted.push(person);
  }
  throw new Error("The full disk refused nothing");
}

/** `whileFull` is given the statuses of the requests that write. */
async function fillAndFree(gapura: Gapura, disk: SmallDisk, whileFull: (seen: unknown[]) => void) {
  const { reads, writes } = await signInEverywhere(gapura, await gapura.register());
  await disk.fill();
  const { accepted, refused } = await registerUntilRefused(gapura);
  whileFull(Object.values(await statuses(writes)));
  for (const [name, status] of Object.entries(await statuses(reads))) {
    expect([200, 503], name).toContain(status);
  }

  await disk.free();
  const requests = { ...reads, ...writes };
  expect(await statuses(requests)).toEqual(all(requests, 200));
  // The refused registration left nothing that would make the address seem taken.
  await gapura.register(refused);
  await gapura.kill();
  await gapura.start();
  for (const person of [...accepted, refused]) await gapura.ok("login", person);
}

test("a full disk under SQLite turns writes into 503, until there is room again", async ({
  disk,
  startGapura,
}) => {
  const gapura = await startGapura({ DATABASE_URL: `sqlite://${disk.directory}/gapura.db` });
  await fillAndFree(gapura, disk, (seen) => expect(new Set(seen)).toEqual(new Set([503])));
});

test("a full disk under PostgreSQL's tables gives 503 and no 401, until there is room again", async ({
  disk,
  crampedPostgres,
  startGapura,
}) => {
  const gapura = await startGapura({ DATABASE_URL: crampedPostgres });
  // Each table runs out at its own time, so some writes still fit.
  await fillAndFree(gapura, disk, (seen) =>
    expect([200, 503]).toEqual(expect.arrayContaining(seen)),
  );
});
