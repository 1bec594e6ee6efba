import type { Locator, Page } from "@playwright/test";
import { decodeJwt } from "jose";
import { test } from "../support/console.ts";
import { AuthenticatorApp, confirmedPerson, enrol, scan, unfold } from "../support/factors.ts";
import { expect, newPerson } from "../support/fixtures.ts";
import type { Gapura } from "../support/gapura.ts";
import { expectPath, verdict } from "../support/methods.ts";
import { createClient } from "../support/openid.ts";
import { output, verifyStatus, writeExport } from "../support/operator.ts";
import type { Pages } from "../support/pages.ts";
import { Authenticator } from "../support/passkeys.ts";
import { linkOf } from "../support/smtp.ts";
import { newPhone } from "../support/texts.ts";

const CALLBACK = "https://toko.example.com/callback";
const NEW_PASSWORD = "teh manis sore hari";

test.use({ locale: "en-GB" });

const title = (page: Page) => page.getByRole("heading", { level: 1 });
const logIn = (gapura: Gapura, person: object) => verdict(gapura.api("login", person));

/** Ends in English. */
async function expectAccessibleInBothLanguages(pages: Pages) {
  for (const language of ["id", "en"]) {
    const url = new URL(pages.page.url());
    url.searchParams.set("lang", language);
    await pages.open(url.href);
    await expect(pages.page.locator("html")).toHaveAttribute("lang", language);
    await pages.expectAccessible();
  }
}

test.describe("getting in", () => {
  test.use({ storageState: undefined });
  test.beforeEach(({ problems }) => problems.allow(/status of 403 .*\/admin/));

  test("the page gives the command, and its operator is led to an authenticator app", async ({
    admin,
    page,
    pages,
    startGapura,
  }) => {
    const gapura = await startGapura();
    const person = await confirmedPerson(gapura);
    await pages.open(`${gapura.url}/admin`);
    await expectAccessibleInBothLanguages(pages);
    const command = (await page.locator("code").innerText()).split(" ");
    expect(command).toEqual(["gapura", "operators", "add", "you@example.com"]);
    await output(gapura, [...command.slice(1, -1), person.email]);

    await admin.follow("Continue");
    await admin.leave(() => pages.logIn(person));
    await expectAccessibleInBothLanguages(pages);
    await admin.follow("Add one now");
    await unfold(pages, "Turn on an authenticator app");
    await page.locator("details[open]").getByLabel("Current password").fill(person.password);
    await admin.leave(() => page.keyboard.press("Enter"));
    const app = new AuthenticatorApp(String(await scan(page.getByAltText("QR code"))));
    await admin.press("Turn on", { code: app.nextCode() });
    await admin.follow("I have kept them");
    await admin.follow("Continue");
    await expect(title(page)).toHaveText("Overview");
    await expect(pages.fact("Users")).toHaveText("1");
  });

  test("an operator is led to a passkey, and gets in by signing in with it", async ({
    admin,
    gapura,
    page,
    pages,
  }) => {
    await (await Authenticator.attach(page)).withoutAutofill();
    const person = await gapura.register();
    await output(gapura, ["operators", "add", person.email]);
    await pages.open("/admin");
    await admin.leave(() => pages.logIn(person));
    await admin.follow("Add one now");
    await unfold(pages, "Add a passkey");
    await page.locator("details[open]").getByLabel("Current password").fill(person.password);
    await admin.leave(() => page.keyboard.press("Enter"));
    await admin.press("Make the passkey");
    await admin.follow("Continue");

    await expect(page.getByRole("main")).toContainText("sign in with your passkey");
    await expectAccessibleInBothLanguages(pages);
    await admin.follow("Sign in again");
    await admin.press("Sign in with a passkey");
    await expect(title(page)).toHaveText("Overview");
  });
});

test("users are searched, filtered and paged", async ({ admin, gapura, page, pages }) => {
  const phoneNumber = newPhone();
  const users = Array.from({ length: 105 }, (_, n) => ({
    localId: `listed-uid-${n}`,
    email: `listed.${n}@example.com`,
    emailVerified: n !== 3,
    disabled: n === 4,
    createdAt: String(1.7e12 + n * 1000),
    ...(n === 5 && { displayName: "Dewi Lestari", phoneNumber }),
    ...(n === 6 && { customAttributes: '{"role": "courier"}' }),
  }));
  await output(gapura, ["import", await writeExport(gapura, users)]);
  const expectListed = (from: number, count = 1) =>
    expect(admin.rows.getByRole("link")).toHaveText(
      Array.from({ length: count }, (_, n) => `listed.${from - n}@example.com`),
    );

  await pages.open("/admin/users");
  await admin.filter({ q: "LISTED." });
  await expectListed(104, 50);
  await admin.follow("Next");
  await expectListed(54, 50);
  await admin.follow("Previous");
  await expectListed(104, 50);
  await admin.follow("Last");
  await expect(admin.rows.last()).toContainText("listed.0@");
  await expect(page.getByRole("link", { name: "Next" })).toHaveCount(0);

  for (const [filters, found] of [
    [{ state: "Unconfirmed" }, 3],
    [{ state: "Disabled" }, 4],
    [{ state: "Any", role: "courier" }, 6],
    [{ role: "", method: "Phone number" }, 5],
    [{ method: "Any", q: "lestari" }, 5],
    [{ q: phoneNumber }, 5],
    [{ q: "listed-uid-77" }, 77],
  ] as const) {
    await admin.filter(filters);
    await expectListed(found);
  }
  await admin.filter({ q: "%" });
  await expect(page.getByText("There is nothing here.")).toBeVisible();
});

test("a user is created and edited, and gets a role and claims @no-js", async ({
  admin,
  gapura,
  page,
  pages,
}) => {
  const person = newPerson();
  await pages.open("/admin/users");
  await admin.follow("Add a user");
  await admin.press("Create the account", person);
  await pages.expectNotice("The account is created");

  const edits = { Name: "Sari Dewi", Email: newPerson().email, "Phone number": newPhone() };
  await admin.change("Edit the details", edits);
  for (const [label, value] of Object.entries(edits)) {
    await expect(pages.fact(label)).toHaveText(value);
  }
  await admin.attempt("Set the claims", { Claims: "plan: pro" });
  await expect(page.getByRole("alert")).toHaveText("Claims must be a JSON object");
  await expect(page.getByLabel("Claims")).toHaveValue("plan: pro");
  await admin.change("Set the claims", { Claims: '{"plan": "pro"}' });
  await admin.change("Set the role", { Role: "agent" });
  const { idToken } = await gapura.signIn({ ...person, email: edits.Email });
  expect(decodeJwt(idToken)).toMatchObject({ name: edits.Name, plan: "pro", role: "agent" });
});

test("a user is signed out, disabled, enabled, and deleted after a question", async ({
  admin,
  gapura,
  page,
  pages,
}) => {
  const person = await gapura.register();
  const tokens = await gapura.signIn(person);
  await admin.openUser(person);
  await admin.confirm("Sign out everywhere");
  expect(await verifyStatus(gapura, tokens)).toBe(401);
  await admin.press("Disable");
  expect(await logIn(gapura, person)).toBe("403 account_disabled");
  await admin.press("Enable");

  await admin.follow("Delete account");
  await expect(page.getByRole("main")).toContainText(person.email);
  await admin.follow("Cancel");
  expect(await logIn(gapura, person)).toBe("200 ok");
  await admin.confirm("Delete account");
  await pages.expectNotice("The account is deleted");
  expect(await logIn(gapura, person)).toBe("404 unknown_email");
});

test("an invitation and a reset each mail a link that sets the password", async ({
  admin,
  context,
  gapura,
  pages,
  smtp,
}) => {
  const [invited, forgetful] = [newPerson(), await gapura.register()];
  await pages.open("/admin/users/new");
  await admin.press("Send the invitation", { email: invited.email, role: "agent" });
  await pages.expectNotice("The invitation is on its way");
  await admin.openUser(forgetful);
  await admin.press("Send a password reset");

  await context.clearCookies();
  for (const [{ email }, subject, role] of [
    [invited, "You are invited", "agent"],
    [forgetful, "Atur ulang password", "customer"],
  ] as const) {
    await pages.open(await smtp.takeLink(email, subject));
    await admin.leave(() => pages.submit("reset_password", { password: NEW_PASSWORD }));
    const { idToken } = await gapura.signIn({ ...invited, email, password: NEW_PASSWORD });
    expect(decodeJwt(idToken)).toMatchObject({ email_verified: true, role });
  }
});

test("an authenticator app and passkeys are removed", async ({ admin, gapura, page }) => {
  const person = await confirmedPerson(gapura);
  const session = await enrol(gapura, person);
  const authenticator = await Authenticator.attach(page);
  await authenticator.register(gapura, session);
  const byPasskey = async () => verdict(gapura.api("passkey", await authenticator.answer(gapura)));
  await admin.openUser({ uid: String(decodeJwt(session.idToken).sub) });

  expect(await logIn(gapura, person)).toBe("401 second_factor_required");
  await admin.confirm("Remove the authenticator app");
  expect([await logIn(gapura, person), await byPasskey()]).toEqual(["200 ok", "200 ok"]);
  await admin.confirm("Remove the passkeys");
  expect(await byPasskey()).toBe("401 passkey_refused");
});

test("a client's secret is shown once, and works until it is replaced or deleted", async ({
  admin,
  gapura,
  page,
  pages,
}) => {
  await pages.open("/admin/clients");
  await admin.change("Add a client", { Name: "Toko Sari", "Redirect URIs": CALLBACK });
  const client_id = await pages.fact("Client id").innerText();
  const first = await pages.fact("Secret").innerText();
  // A client is authenticated before its grant is looked at.
  const isAccepted = async (client_secret: string) => {
    const grant = { grant_type: "refresh_token", refresh_token: "made-up" };
    const body = new URLSearchParams({ ...grant, client_id, client_secret });
    const answer = await fetch(`${gapura.url}/oauth/token`, { method: "POST", body });
    const { error } = await answer.json();
    expect(["invalid_grant", "invalid_client"]).toContain(error);
    return error === "invalid_grant";
  };
  expect(await isAccepted(first)).toBe(true);
  await page.reload();
  await expect(page.getByRole("main")).toContainText("A secret is shown only once");
  await admin.follow("Clients");
  expect(await page.content()).not.toContain(first);

  const row = admin.rows.filter({ hasText: client_id });
  await admin.confirm("Replace the secret", row);
  const second = await pages.fact("Secret").innerText();
  expect([await isAccepted(first), await isAccepted(second)]).toEqual([false, true]);
  await admin.follow("Continue");
  await admin.confirm("Delete the client", row);
  expect(await isAccepted(second)).toBe(false);
});

test("a key file is shown once, and works under its name until it is revoked", async ({
  admin,
  gapura,
  page,
  pages,
}) => {
  await pages.open("/admin/keys");
  await admin.change("Add a key", { Name: "billing" });
  const file = await admin.download("Download the key file");
  await page.reload();
  expect(await page.content()).not.toContain("PRIVATE KEY");

  const bearer = (await output(gapura, ["service-keys", "token", file.path])).trim();
  const project = `identitytoolkit.googleapis.com/v1/projects/${JSON.parse(file.text).project_id}`;
  const createUser = async () => {
    const headers = { authorization: `Bearer ${bearer}` };
    const request = { method: "POST", headers, body: JSON.stringify({ email: newPerson().email }) };
    return (await fetch(`${gapura.url}/${project}/accounts`, request)).status;
  };
  expect(await createUser()).toBe(200);
  await admin.follow("Service keys");
  await admin.confirm("Revoke the key", admin.rows.filter({ hasText: "billing" }));
  expect(await createUser()).toBe(401);
  await pages.open("/admin/audit?door=admin_api");
  await expect(admin.rows).toHaveText([/billing.*Account created/]);
});

test("the audit log outlives a user, and is filtered and downloaded", async ({
  admin,
  gapura,
  operator,
  pages,
}) => {
  const person = await gapura.register();
  await output(gapura, ["users", "set-role", person.email, "agent"]);
  await admin.openUser(person);
  await admin.confirm("Delete account");

  await pages.open("/admin/audit");
  await admin.filter({ q: person.email });
  await expect(admin.rows).toHaveText([/Account deleted.*Console/, /Role changed.*Command/]);
  await admin.filter({ door: "Command" });
  await expect(admin.rows).toHaveText([/Role changed/]);
  await admin.filter({ door: "Any", action: "Account deleted", from: "2020-01-01" });
  await expect(admin.rows).toHaveText([/Account deleted/]);

  const [header, ...lines] = (await admin.download("Download as CSV")).text.trim().split("\r\n");
  expect(header).toBe("at,door,actor,address,action,uid,subject,detail");
  const cells = ["console", operator.email, "127.0.0.1", "user_deleted", person.uid, person.email];
  expect(lines).toEqual([expect.stringContaining(`"${cells.join('","')}"`)]);
  await admin.filter({ to: "2020-12-31" });
  await expect(admin.rows).toHaveCount(0);
});

test("settings are shown without their secrets", async ({ admin, gapura, page, pages, smtp }) => {
  await pages.open("/admin/settings");
  const setting = (name: string) =>
    admin.rows.filter({ has: page.getByText(name, { exact: true }) });
  await expect(setting("GAPURA_ADDR")).toContainText(`127.0.0.1:${gapura.port}`);
  await expect(setting("GAPURA_WEBHOOK_SECRET")).toContainText("Hidden");
  for (const secret of [gapura.settings.WEBHOOK_SECRET, new URL(smtp.url).password]) {
    expect(await page.content()).not.toContain(secret);
  }
});

for (const [kind, name] of [
  ["HTML", '</textarea></title><img id="planted" src=x>'],
  ["a formula", '=HYPERLINK("#A1","open")'],
]) {
  test(`a name holding ${kind} stays text in pages, the download and mail`, async ({
    admin,
    gapura,
    page,
    pages,
    smtp,
  }) => {
    const expectAsText = async () => {
      await expect(page.getByRole("main")).toContainText(name);
      await expect(page.locator("#planted")).toHaveCount(0);
    };
    const { email } = newPerson();
    await pages.open("/admin/users/new");
    await admin.press("Send the invitation", { email, name });
    await expectAsText();
    const claims = JSON.stringify({ nickname: name });
    await admin.change("Set the claims", { Claims: claims });
    await expect(page.getByLabel("Claims")).toHaveValue(/nickname/);
    await expectAsText();
    await pages.open(`/admin/users?${new URLSearchParams({ q: name })}`);
    await expectAsText();

    // A client's name, unlike a user's, goes into the audit log.
    const { clientId } = await createClient(gapura, name, "--redirect-uri", CALLBACK);
    for (const path of ["clients", `confirm?what=delete-client&id=${clientId}`, "audit"]) {
      await pages.open(`/admin/${path}`);
      await expectAsText();
    }
    const inert = name.replace(/^=/, "'=").replaceAll('"', '""');
    expect((await admin.download("Download as CSV")).text).toContain(`,"${inert}",`);

    const mail = await smtp.take(email, "You are invited");
    await page.goto("about:blank");
    await page.setContent(String(mail.html));
    await expect(page.locator(`a[href="${linkOf(mail)}"]`).first()).toBeVisible();
    await expect(page.locator("#planted")).toHaveCount(0);
  });
}

test("a user is found, given a role and deleted by keyboard alone", async ({
  admin,
  gapura,
  page,
  pages,
}) => {
  const { keyboard } = page;
  const tabTo = async (target: Locator) => {
    for (let presses = 0; presses < 40; presses++) {
      await keyboard.press("Tab");
      if (await target.evaluate((element) => element.matches(":focus-visible"))) return;
    }
    throw new Error(`Tab does not reach ${target}`);
  };
  const enter = () => admin.leave(() => keyboard.press("Enter"));
  const activate = async (role: "link" | "button", name: string) => {
    await tabTo(page.getByRole(role, { name, exact: true }));
    await enter();
  };
  const person = await gapura.register();
  await pages.open("/admin");
  await activate("link", "Users");
  await tabTo(page.getByRole("searchbox"));
  await keyboard.type(person.email);
  await enter();
  await activate("link", person.email);

  await tabTo(page.getByText("Set the role"));
  await keyboard.press("Space");
  await tabTo(page.getByLabel("Role"));
  await keyboard.type("agent");
  await enter();
  await expect(pages.fact("Role")).toHaveText("agent");
  await activate("link", "Delete account");
  await activate("button", "Delete account");
  expect(await logIn(gapura, person)).toBe("404 unknown_email");
});

for (const language of ["id", "en"]) {
  test(`axe finds nothing on any screen, and none scrolls sideways, in ${language}`, async ({
    admin,
    gapura,
    page,
    pages,
  }) => {
    test.slow();
    const { email } = newPerson();
    const person = await gapura.register(newPerson({ email: `${"panjang".repeat(6)}.${email}` }));
    await gapura.signIn(person);
    await output(gapura, ["users", "set-claims", person.uid, '{"plan": "pro"}']);
    const check = async (path: string) => {
      await pages.open(`/admin${path}`);
      await expect(page.locator("body.console")).toBeVisible();
      await page.locator("details").evaluateAll((all) => {
        for (const details of all) details.setAttribute("open", "");
      });
      await test.step(path, () => pages.expectAccessible());
    };
    const create = async (path: string, fields: Record<string, string>) => {
      await pages.open(`/admin/${path}?lang=${language}`);
      await page.locator("summary").click();
      for (const [name, value] of Object.entries(fields)) {
        await page.locator(`[name="${name}"]`).fill(value);
      }
      await admin.leave(() => page.locator("details").getByRole("button").click());
      await expectPath(page, "/admin/secret");
      await pages.expectAccessible();
    };
    await create("clients", { name: `App ${language}`, redirect_uris: CALLBACK });
    await create("keys", { name: `key-${language}` });
    await expect(page.locator("html")).toHaveAttribute("lang", language);

    // Long lists are narrowed, since axe is slow on them.
    for (const path of [
      "",
      `/users?q=${person.uid}`,
      "/users/new",
      `/user?uid=${person.uid}`,
      `/confirm?what=revoke-key&id=key-${language}`,
      "/clients",
      "/keys",
      "/secret",
      `/audit?q=${person.uid}`,
      "/webhooks?page=last",
      "/settings",
    ]) {
      await check(path);
    }
  });
}
