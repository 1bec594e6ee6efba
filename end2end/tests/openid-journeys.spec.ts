import type { Page } from "@playwright/test";
import {
  AuthenticatorApp,
  test as base,
  button,
  confirmedPerson,
  enrol,
  scan,
  unfold,
} from "../support/factors.ts";
import { Gapura } from "../support/gapura.ts";
import { blockPopups, choose, googleButton, openPopup } from "../support/google.ts";
import { NEW_PASSWORD } from "../support/journeys.ts";
import { expect, expectPath, newPerson, press } from "../support/methods.ts";
import { OpenIdApp, type Tokens } from "../support/openid-app.ts";
import { Pages } from "../support/pages.ts";
import { Authenticator } from "../support/passkeys.ts";
import type { Person } from "../support/people.ts";
import { newPhone } from "../support/texts.ts";

type WorkerFixtures = {
  /** Clients of the Gapura of `site`. */
  apps: { shop: OpenIdApp; blog: OpenIdApp };
  /** Requires a second factor. */
  office: { gapura: Gapura; app: OpenIdApp };
};

const test = base.extend<object, WorkerFixtures>({
  apps: [
    async ({ siteOn }, use) => {
      const { gapura } = await siteOn("SQLite");
      const shop = await OpenIdApp.start(gapura, "Toko Sari");
      const blog = await OpenIdApp.start(gapura, "Warta <Kampus> & Kota");
      await use({ shop, blog });
      shop.stop();
      blog.stop();
    },
    { scope: "worker" },
  ],

  office: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads dependencies from the pattern.
    async ({}, use) => {
      const gapura = await (await Gapura.create({ STRICT: "second-factor" })).start();
      const app = await OpenIdApp.start(gapura, "Kantor");
      await use({ gapura, app });
      app.stop();
      await gapura.dispose();
    },
    { scope: "worker" },
  ],
});

async function follow(pages: Pages, name: string): Promise<void> {
  await pages.ready();
  await pages.page.getByRole("link", { name }).click();
}

function expectText(page: Page, text: string): Promise<void> {
  return expect(page.getByRole("main")).toContainText(text);
}

/** `amr` is sorted, since its order means nothing. */
function claimsOf(tokens: Tokens) {
  const claims = tokens.claims();
  return { ...claims, amr: claims.amr.toSorted() };
}

async function logInTo(app: OpenIdApp, pages: Pages, person: Person): Promise<Tokens> {
  const finish = await app.begin(pages.page);
  await pages.logIn(person);
  return finish();
}

async function beginEnrolling(pages: Pages, title: string, { password }: Person): Promise<void> {
  await expectPath(pages.page, "/dashboard");
  const section = await unfold(pages, title);
  await section.locator('input[name="current_password"]').fill(password);
  await section.locator('button[type="submit"]').click();
}

test.describe("an app's request survives", () => {
  test("a change of language, a wrong password and registering @no-js", async ({
    apps: { shop },
    page,
    pages,
  }) => {
    const person = newPerson();
    const finish = await shop.begin(page);
    await expectText(page, "Login untuk melanjutkan ke Toko Sari.");
    await follow(pages, "English");
    await expectText(page, "Log in to continue to Toko Sari.");
    await pages.logIn(person);
    await expect(pages.alert("login")).toBeVisible();
    await expectText(page, "Log in to continue to Toko Sari.");

    await page.locator('a[href^="/register"]').click();
    await expectText(page, "Create an account to continue to Toko Sari.");
    await pages.register(person);
    expect(claimsOf(await finish())).toMatchObject({ email: person.email, amr: ["pwd"] });
  });

  test("a provider's popup", async ({ apps: { shop }, page, pages, site: { google } }) => {
    const account = google.addAccount();
    const finish = await shop.begin(page);
    await pages.ready();
    await choose(await openPopup(page), account);
    expect(claimsOf(await finish())).toMatchObject({ email: account.email, amr: ["fed"] });
  });

  test("a provider in this tab @no-js", async ({
    apps: { shop },
    javaScriptEnabled,
    page,
    pages,
    site: { google },
  }) => {
    const account = google.addAccount();
    await blockPopups(page);
    const finish = await shop.begin(page);
    await pages.ready();
    await googleButton(page).click();
    if (javaScriptEnabled) await follow(pages, "Lanjutkan di tab ini");
    await choose(page, account);
    expect(claimsOf(await finish())).toMatchObject({ email: account.email, amr: ["fed"] });
  });

  test("a mailed link @no-js", async ({ apps: { shop }, page, pages, site }) => {
    const { email } = newPerson();
    const finish = await shop.begin(page);
    await follow(pages, "Login dengan tautan email");
    await press(pages, "Kirim tautan", { email });
    await expectPath(page, "/login/code");
    await pages.open((await site.mailTo(email)).link);
    await press(pages, "Login");
    expect(claimsOf(await finish())).toMatchObject({ email, email_verified: true, amr: ["email"] });
  });

  test("a texted code", async ({ apps: { shop }, page, pages, site }) => {
    const phone = newPhone();
    const finish = await shop.begin(page);
    await follow(pages, "Login dengan nomor telepon");
    await press(pages, "Kirim kode", { phone });
    await press(pages, "Lanjutkan", { code: await site.texts.takeCode(phone) });
    expect(claimsOf(await finish())).toMatchObject({ phone_number: phone, amr: ["sms"] });
  });

  test("a second factor, after a wrong code @no-js", async ({
    apps: { shop },
    page,
    pages,
    site: { gapura },
  }) => {
    const person = await confirmedPerson(gapura);
    const { app: authenticator } = await enrol(gapura, person);
    const finish = await shop.begin(page);
    await pages.logIn(person);
    await press(pages, "Lanjutkan", { code: authenticator.wrongCode() });
    await expect(page.getByRole("alert")).toBeVisible();
    await press(pages, "Lanjutkan", { code: authenticator.nextCode() });
    expect(claimsOf(await finish())).toMatchObject({
      email: person.email,
      amr: ["mfa", "otp", "pwd"],
    });
  });

  test("a passkey", async ({ apps: { shop }, page, pages, site: { gapura } }) => {
    const person = await gapura.register();
    const authenticator = await Authenticator.attach(page);
    await authenticator.withoutAutofill();
    await authenticator.register(gapura, await gapura.signIn(person));
    const finish = await shop.begin(page);
    await press(pages, "Login dengan passkey");
    expect(claimsOf(await finish())).toMatchObject({
      sub: person.uid,
      amr: ["mfa", "pop", "user"],
    });
  });

  test("a password reset @no-js", async ({
    apps: { shop },
    page,
    pages,
    site: { gapura, smtp },
  }) => {
    // Unconfirmed, which is the harder case: the link to such an address has no `continueUrl`.
    const person = await gapura.register();
    const finish = await shop.begin(page);
    await follow(pages, "Lupa password?");
    await pages.submit("forgot_password", { email: person.email });
    await expect(page.getByRole("status")).toBeVisible();
    await pages.open(await smtp.takeLink(person.email, "Atur ulang password"));
    await pages.submit("reset_password", { password: NEW_PASSWORD });
    await expectText(page, "Login untuk melanjutkan ke Toko Sari.");
    await pages.logIn({ ...person, password: NEW_PASSWORD });
    expect(claimsOf(await finish())).toMatchObject({ sub: person.uid });
  });

  test("having to enrol an authenticator app @no-js", async ({ office, page, pages }) => {
    const person = await confirmedPerson(office.gapura);
    const finish = await office.app.begin(page);
    await pages.logIn(person);
    await beginEnrolling(pages, "Aktifkan aplikasi autentikator", person);
    const authenticator = new AuthenticatorApp(String(await scan(page.getByAltText("Kode QR"))));
    await press(pages, "Aktifkan", { code: authenticator.nextCode() });
    await follow(pages, "Sudah saya simpan");
    await follow(pages, "Lanjutkan");
    expect(claimsOf(await finish())).toMatchObject({ amr: ["mfa", "otp", "pwd"] });
  });

  test("having to add a passkey and log in with it", async ({ office, page, pages }) => {
    const person = await confirmedPerson(office.gapura);
    await (await Authenticator.attach(page)).withoutAutofill();
    const finish = await office.app.begin(page);
    await pages.logIn(person);
    await beginEnrolling(pages, "Tambah passkey", person);
    await press(pages, "Buat passkey");
    await follow(pages, "Lanjutkan");
    await press(pages, "Login dengan passkey");
    expect(claimsOf(await finish())).toMatchObject({ amr: ["mfa", "pop", "user"] });
  });

  test("another app's login in a second tab", async ({
    apps: { shop, blog },
    context,
    page,
    pages,
    site: { gapura },
  }) => {
    const person = await gapura.register();
    const second = new Pages(await context.newPage());
    const finishShop = await shop.begin(page);
    const finishBlog = await blog.begin(second.page);
    await expectText(second.page, `Login untuk melanjutkan ke ${blog.name}.`);

    await pages.logIn(person);
    const atShop = await finishShop();
    await second.logIn(person);
    const atBlog = await finishBlog();
    expect([atShop, atBlog].map((tokens) => claimsOf(tokens).sub)).toEqual([
      person.uid,
      person.uid,
    ]);
    expect(await shop.isSignedIn(atShop)).toBe(true);
    expect(await blog.isSignedIn(atBlog)).toBe(true);
  });
});

test("the account page lists the apps, and signs one out @no-js", async ({
  apps: { shop, blog },
  javaScriptEnabled,
  page,
  pages,
  site: { gapura },
}) => {
  const atShop = await logInTo(shop, pages, await gapura.register());
  const atBlog = await (await blog.begin(page))();
  await pages.open("/dashboard");
  await expectText(page, "Aplikasi yang sedang login");
  const rows = page
    .getByRole("listitem")
    .filter({ has: page.getByRole("button", { name: "Keluarkan" }) });
  await expect(rows.filter({ hasText: blog.name })).toBeVisible();
  if (javaScriptEnabled) await pages.expectAccessible();

  await rows.filter({ hasText: shop.name }).getByRole("button").click();
  await expect(page.getByRole("status")).toBeVisible();
  await expect(rows.filter({ hasText: shop.name })).toHaveCount(0);
  await expect(rows.filter({ hasText: blog.name })).toBeVisible();
  expect(await shop.isSignedIn(atShop)).toBe(false);
  expect(await blog.isSignedIn(atBlog)).toBe(true);
});

test("a logout with no hint asks first, then ends every app and leads back @no-js", async ({
  apps: { shop, blog },
  javaScriptEnabled,
  page,
  pages,
  site: { gapura },
}) => {
  await logInTo(shop, pages, await gapura.register());
  const atBlog = await (await blog.begin(page))();
  await shop.beginLogout(page, { state: "pamit" });
  await expect(button(page, "Logout")).toBeVisible();
  if (javaScriptEnabled) await pages.expectAccessible();
  expect(await blog.isSignedIn(atBlog)).toBe(true);

  await button(page, "Logout").click();
  expect((await shop.expectBack(page)).get("state")).toBe("pamit");
  expect(await blog.isSignedIn(atBlog)).toBe(false);
  await pages.open("/dashboard");
  await expectPath(page, "/login");
});

test("axe finds nothing on the pages that name an app, or refuse one", async ({
  apps: { blog },
  page,
  pages,
  problems,
}) => {
  problems.allow(/status of 400 .*\/oauth\/authorize/);
  for (const prompt of ["login", "create"]) {
    await blog.begin(page, { prompt });
    await expectText(page, blog.name);
    await pages.expectAccessible();
  }
  await blog.begin(page, { redirect_uri: "http://127.0.0.1/unlisted" });
  await expect(page.getByRole("alert")).toBeVisible();
  await expectPath(page, "/oauth/authorize");
  await pages.expectAccessible();
});
