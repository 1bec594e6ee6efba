import { writeFile } from "node:fs/promises";
import { ADMIN_SETTINGS, createKey, run } from "../support/admin.ts";
import { editSqlite } from "../support/ageing.ts";
import { TOOLKIT } from "../support/doors.ts";
import { asUser } from "../support/factors.ts";
import { expect, newPerson } from "../support/fixtures.ts";
import type { Gapura, Settings } from "../support/gapura.ts";
import { test as base, output, refusedStart, result, writeExport } from "../support/operator.ts";
import { freePort } from "../support/ports.ts";
import { newWebhookSecret } from "../support/texts.ts";
import { Receiver } from "../support/webhooks.ts";

const ADMIN_API = `/identitytoolkit.googleapis.com/v1/projects/${ADMIN_SETTINGS.PROJECT_ID}`;
const RFC_3339 = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/;
const OFTEN = { intervals: [25] };

const test = base.extend<{
  receiver: Receiver;
  startSite: (settings?: Settings) => Promise<Gapura>;
}>({
  // The default would start a server that these tests do not use.
  baseURL: undefined,

  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads dependencies from the pattern.
  receiver: async ({}, use) => {
    const receiver = await new Receiver().start();
    await use(receiver);
    await receiver.stop();
    expect(receiver.unsigned).toEqual([]);
  },

  startSite: ({ startGapura, receiver }, use) =>
    use(async (settings) => {
      const METRICS_ADDR = `127.0.0.1:${await freePort()}`;
      return startGapura({ ...ADMIN_SETTINGS, ...receiver.settings, METRICS_ADDR, ...settings });
    }),
});

async function post(site: Gapura, path: string, request: object, headers = {}) {
  const body = JSON.stringify(request);
  const response = await fetch(site.url + path, { method: "POST", body, headers });
  expect(response.status, await response.clone().text()).toBe(200);
  return response.json();
}

async function connectBackend(site: Gapura) {
  await writeFile(site.path("key.json"), JSON.stringify(await createKey(site)));
  const bearer = (await output(site, ["service-keys", "token", "key.json"])).trim();
  return (call: string, request: object) =>
    post(site, `${ADMIN_API}/${call}`, request, { authorization: `Bearer ${bearer}` });
}

async function backlog(site: Gapura): Promise<number> {
  const metrics = await (await fetch(`http://${site.settings.METRICS_ADDR}/metrics`)).text();
  return Number(metrics.match(/^gapura_webhook_backlog (\d+)/m)?.[1]);
}

/** Once the queue is empty, nothing more can come. */
async function expectNothingElse(site: Gapura, receiver: Receiver): Promise<void> {
  await expect.poll(() => backlog(site), OFTEN).toBe(0);
  expect(receiver.untaken()).toEqual([]);
}

/** Lets 30 seconds pass for the queue of a stopped server, whose clock cannot be moved. */
async function outlastLeases(site: Gapura): Promise<void> {
  const sql = "UPDATE webhook_outbox SET run_at = run_at - 30000";
  const url = site.settings.DATABASE_URL;
  if (url) return void (await run("psql", ["-Xc", sql, url]));
  await editSqlite(site, (database) => database.exec(sql));
}

test("an account's life through /api/auth sends the four types", async ({
  startSite,
  receiver,
}) => {
  const site = await startSite();
  const person = await site.register(newPerson({ name: 'Sári "☕" <b>' }));
  const { uid, email, name } = person;
  const created = await receiver.take("user.created", uid);
  expect(created.data).toEqual({
    uid,
    email,
    emailVerified: false,
    phoneNumber: null,
    name,
    photoURL: null,
    role: "customer",
    customClaims: null,
    disabled: false,
    providers: ["password"],
    createdAt: expect.stringMatching(RFC_3339),
  });
  expect(created.timestamp).toMatch(RFC_3339);
  expect(Math.abs(Date.parse(created.timestamp) - Date.now())).toBeLessThan(30_000);
  await receiver.take("user.signed_in", uid);

  // Neither a refusal nor a refresh is an event.
  expect((await site.api("register", person)).status).toBe(400);
  expect((await site.api("login", { email, password: "not the password" })).status).toBe(401);
  const { refreshToken } = await site.signIn(person);
  const call = asUser(site, await site.ok("refresh", { refreshToken }));
  const signedIn = await receiver.take("user.signed_in", uid);
  expect(signedIn.data).toEqual({ ...created.data, provider: "password" });

  await call("update-profile", { name: "Sari" });
  const renamed = { ...created.data, name: "Sari" };
  expect((await receiver.take("user.updated", uid)).data).toEqual({
    ...renamed,
    changed: ["name"],
  });
  await call("change-password", { password: "teh manis sore" });
  const { data } = await receiver.take("user.updated", uid);
  expect(data).toEqual({ ...renamed, changed: ["password"] });

  await call("delete-account");
  expect((await receiver.take("user.deleted", uid)).data).toEqual(renamed);
  await expectNothingElse(site, receiver);
  expect(new Set(receiver.attempts.map(({ id }) => id)).size).toBe(6);
});

test("the SDK's routes send the four types", async ({ startSite, receiver }) => {
  const site = await startSite();
  const { email, password } = newPerson();
  const { localId: uid } = await post(site, `${TOOLKIT}:signUp`, { email, password });
  const { idToken } = await post(site, `${TOOLKIT}:signInWithPassword`, { email, password });
  const photoUrl = "https://example.com/sari.png";
  await post(site, `${TOOLKIT}:update`, { idToken, displayName: "Sari", photoUrl });
  await post(site, `${TOOLKIT}:delete`, { idToken });

  expect((await receiver.take("user.created", uid)).data).toMatchObject({ email });
  for (const _ of ["at sign-up", "at sign-in"]) {
    expect((await receiver.take("user.signed_in", uid)).data.provider).toBe("password");
  }
  const { data } = await receiver.take("user.updated", uid);
  expect(data).toMatchObject({ name: "Sari", photoURL: photoUrl, changed: ["name", "photoURL"] });
  expect((await receiver.take("user.deleted", uid)).data).toMatchObject({ email, name: "Sari" });
  await expectNothingElse(site, receiver);
});

test("commands send events although they run without the setting", async ({
  startSite,
  receiver,
}) => {
  const site = await startSite();
  Object.assign(site.settings, { WEBHOOK_URL: "", WEBHOOK_SECRET: "" });
  const { email, password } = newPerson();
  const { uid } = await result(site, ["users", "create", email, "--verified"], password);
  await output(site, ["users", "set-role", email, "agent"]);
  expect((await receiver.take("user.updated", uid)).data).toMatchObject({
    role: "agent",
    customClaims: { role: "agent" },
    changed: ["customClaims", "role"],
  });
  await output(site, ["users", "disable", email]);
  await output(site, ["users", "delete", email, "--yes"]);

  const created = await receiver.take("user.created", uid);
  expect(created.data).toMatchObject({ email, emailVerified: true, role: "customer" });
  const disabled = await receiver.take("user.updated", uid);
  expect(disabled.data).toMatchObject({ disabled: true, changed: ["disabled"] });
  expect((await receiver.take("user.deleted", uid)).data).toMatchObject({ email, disabled: true });
  await expectNothingElse(site, receiver);
});

test("the Admin API sends one event for each call, and imports send none", async ({
  startSite,
  receiver,
}) => {
  const site = await startSite();
  const backend = await connectBackend(site);
  await backend("accounts:batchCreate", { users: [{ localId: "u1", email: "u1@example.com" }] });
  const row = { localId: "u2", email: "u2@example.com" };
  const imported = await result(site, ["import", await writeExport(site, [row])]);
  const later = await writeExport(site, [{ ...row, displayName: "Budi" }]);
  const updated = await result(site, ["import", later, "--update"]);
  expect([imported.imported, updated.updated]).toEqual([1, 1]);

  const { localId } = await backend("accounts", { phoneNumber: "+6281234567890" });
  const customAttributes = '{"plan":"pro"}';
  await backend("accounts:update", { localId, displayName: "Sari", customAttributes });
  await backend("accounts:batchDelete", { localIds: [localId, "u1", "nobody"], force: true });

  const created = await receiver.take("user.created", localId);
  expect(created.data).toMatchObject({ email: null, phoneNumber: "+6281234567890" });
  expect((await receiver.take("user.updated", localId)).data).toEqual({
    ...created.data,
    name: "Sari",
    customClaims: { plan: "pro" },
    changed: ["customClaims", "name"],
  });
  await receiver.take("user.deleted", localId);
  expect((await receiver.take("user.deleted", "u1")).data.email).toBe("u1@example.com");
  await expectNothingElse(site, receiver);
});

test("a 500 and a redirect are retried with the same id and body", async ({
  startSite,
  receiver,
}) => {
  const site = await startSite();
  const backend = await connectBackend(site);
  for (const [index, answer] of [500, 307].entries()) {
    receiver.answer = answer;
    await backend("accounts", { localId: `u${answer}` });
    await expect.poll(() => receiver.attempts.length, OFTEN).toBeGreaterThan(index);
  }
  receiver.answer = 204;
  for (const answer of [500, 307]) {
    const delivered = await receiver.take("user.created", `u${answer}`);
    expect(receiver.attempts).toContainEqual({ ...delivered, answer });
  }
  await expectNothingElse(site, receiver);
  expect(new Set(receiver.attempts.map(({ path }) => path))).toEqual(new Set(["/events"]));
  expect(site.log).not.toContain(receiver.settings.WEBHOOK_SECRET.slice("whsec_".length));
});

test("a receiver that hangs delays no request and no mail", async ({
  startSite,
  startSmtp,
  receiver,
}) => {
  const smtp = await startSmtp();
  const site = await startSite({ SMTP_URL: smtp.url });
  const backend = await connectBackend(site);
  receiver.answer = "hang";
  // Enough to tie up every sender, were they shared with mail.
  for (let count = 0; count < 40; count++) await backend("accounts", {});
  await expect.poll(() => receiver.attempts.length, OFTEN).toBeGreaterThan(0);

  const start = performance.now();
  const person = await site.register();
  await site.ok("verify", await site.signIn(person));
  await smtp.take(person.email, "Konfirmasi email Anda");
  expect(performance.now() - start, "well within one wait for the receiver").toBeLessThan(4000);
  expect(await backlog(site)).toBe(43);
});

for (const database of ["SQLite", "PostgreSQL"]) {
  test(`no event is lost across kill -9 on ${database}`, async ({
    startSite,
    receiver,
    postgres,
  }) => {
    const DATABASE_URL = database === "PostgreSQL" ? await postgres.newDatabase() : "";
    const site = await startSite({ DATABASE_URL });
    const backend = await connectBackend(site);
    receiver.answer = "hang";
    const acknowledged: string[] = [];
    const createUntilKilled = async () => {
      for (;;) acknowledged.push((await backend("accounts", {})).localId);
    };
    const writers = Promise.allSettled([createUntilKilled(), createUntilKilled()]);
    // Some events are then in flight, some wait, and some changes are under way.
    await expect
      .poll(() => receiver.attempts.length > 0 && acknowledged.length >= 20, OFTEN)
      .toBe(true);
    await site.kill();
    await writers;
    const inFlight = [...receiver.attempts];

    await outlastLeases(site);
    receiver.answer = 204;
    await site.start();
    await expect.poll(() => backlog(site), OFTEN).toBe(0);
    const { users } = JSON.parse(await output(site, ["export"]));
    const stored = users.map(({ localId }: { localId: string }) => localId).sort();
    expect(stored).toEqual(expect.arrayContaining(acknowledged));
    expect(receiver.delivered.map(({ data }) => data.uid).sort()).toEqual(stored);
    for (const attempt of inFlight) {
      expect(receiver.delivered).toContainEqual({ ...attempt, answer: 204 });
    }
  });
}

test("a bad setting stops the start, and the secret is not printed", async ({
  createGapura,
  receiver,
}) => {
  const site = await createGapura();
  for (const [setting, value] of [
    ["WEBHOOK_URL", ""],
    ["WEBHOOK_URL", "app.invalid/events"],
    ["WEBHOOK_URL", "http://app.invalid/events"],
    ["WEBHOOK_URL", "ftp://127.0.0.1/events"],
    ["WEBHOOK_SECRET", ""],
    ["WEBHOOK_SECRET", "whsec_this is not base64, however long"],
    ["WEBHOOK_SECRET", `whsec_${btoa("fifteen bytes..")}`],
    ["WEBHOOK_SECRET", newWebhookSecret().replace("whsec_", "sk_")],
  ]) {
    await test.step(`${setting}=${value}`, async () => {
      site.settings = { ...receiver.settings, [setting]: value };
      const line = await refusedStart(site, setting);
      expect(line).not.toContain((site.settings.WEBHOOK_SECRET || "whsec_nothing").slice(6));
    });
  }
});
