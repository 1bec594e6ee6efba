import type { Page } from "@playwright/test";
import { signInWithGapura } from "../../clients/js/index.js";
import { age } from "../support/ageing.ts";
import type { Compat } from "../support/compat-page/main.ts";
import { type Example, startFrontend } from "../support/examples.ts";
import { confirmedPerson, enrol } from "../support/factors.ts";
import { test as base, expect, newPerson } from "../support/fixtures.ts";
import { connectInNode, SDKS } from "../support/frontends.ts";
import { expectPath, press } from "../support/methods.ts";
import type { Pages } from "../support/pages.ts";
import type { Person } from "../support/people.ts";
import { freePort } from "../support/ports.ts";
import { App } from "../support/provider-page/driver.ts";
import { APP_PAGE } from "../support/providers.ts";
import type { Connected } from "../support/sdk-page/main.ts";

declare const connected: Promise<Connected>;
declare const compat: Compat;

const COMPAT_PAGE = "end2end/support/compat-page";
const FRONTENDS = {
  "modular 12": [APP_PAGE, SDKS[12]],
  "modular 11": [APP_PAGE, SDKS[11]],
  "modular 10": [APP_PAGE, SDKS[10]],
  "compat 12": [COMPAT_PAGE, SDKS[12]],
  "compat 11": [COMPAT_PAGE, SDKS[11]],
  "compat 10": [COMPAT_PAGE, SDKS[10]],
  plain: ["end2end/support/sdk-page", SDKS[12]],
  foreign: [APP_PAGE, SDKS[12]],
};
const ENDED = { code: "auth/user-token-expired" };

type Urls = Record<keyof typeof FRONTENDS, string>;

/** Each frontend has an origin of its own, and `gapura` allows all but the foreign one. */
const test = base.extend<{ app: App }, { urls: Urls }>({
  urls: [
    async ({ gapura }, use) => {
      const started: Example[] = [];
      const urls: Record<string, string> = {};
      for (const [name, [directory, sdk]] of Object.entries(FRONTENDS)) {
        const options = { gapuraUrl: gapura.url, port: await freePort(), sdk };
        const frontend = await startFrontend(directory, options);
        started.push(frontend);
        urls[name] = frontend.url;
      }
      const allowed = Object.values(urls).filter((url) => url !== urls.foreign);
      gapura.settings.ALLOWED_ORIGINS = allowed.join(",");
      await gapura.restart();
      await use(urls as Urls);
      for (const frontend of started) await frontend.stop();
    },
    { scope: "worker", auto: true },
  ],
  app: async ({ page, urls }, use) => use(await openApp(page, urls["modular 12"])),
});

async function openApp(page: Page, url: string): Promise<App> {
  await page.goto(url);
  return new App(page, url);
}

async function logInThrough(app: App, pages: Pages, person: Person) {
  await app.toPages();
  await pages.logIn(person);
  return app.redirectResult();
}

for (const major of [12, 11, 10] as const) {
  test(`SDK ${major} comes back from a login signed in, to the URL it left`, async ({
    gapura,
    page,
    pages,
    urls,
  }) => {
    const person = await gapura.register();
    const app = new App(page, urls[`modular ${major}`]);
    const home = `${app.url}/?q=50%25#/keranjang?barang=kopi`;
    await page.goto(home);
    expect(await logInThrough(app, pages, person)).toMatchObject({
      operationType: "signIn",
      uid: person.uid,
      email: person.email,
      signInProvider: "password",
    });
    expect(await app.call("firstUid")).toBe(person.uid);
    expect(await page.evaluate(() => location.href)).toBe(home);

    await page.reload();
    expect(await app.redirectResult()).toBeNull();
    expect(await app.call("refresh")).toMatchObject({ sub: person.uid });
  });

  test(`compat ${major} comes back signed in, with the persistence it chose`, async ({
    context,
    gapura,
    page,
    pages,
    urls,
  }) => {
    const person = await gapura.register();
    const home = `${urls[`compat ${major}`]}/#/masuk`;
    const firstUid = (tab: Page) =>
      tab.evaluate(
        () => new Promise((resolve) => compat.auth.onAuthStateChanged((u) => resolve(u?.uid))),
      );
    await page.goto(home);
    await page.evaluate(async () => {
      await compat.auth.setPersistence("session");
      compat.toPages();
    });
    await pages.logIn(person);
    await page.waitForURL(home);
    expect(await firstUid(page)).toBe(person.uid);
    const result = page.evaluate(async () => (await compat.auth.getRedirectResult()).user?.email);
    expect(await result).toBe(person.email);

    const otherTab = await context.newPage();
    await otherTab.goto(home);
    expect(await firstUid(otherTab)).toBeUndefined();
  });
}

test("a newcomer registers, in the language asked for", async ({ app, page, pages }) => {
  const person = newPerson();
  await app.toPages({ prompt: "create", language: "en" });
  await expectPath(page, "/register");
  await expect(page.locator("html")).toHaveAttribute("lang", "en");
  await pages.register(person);
  expect(await app.redirectResult()).toMatchObject({ email: person.email, name: person.name });
});

test("the second factor is asked on the pages, and shows in the token", async ({
  app,
  gapura,
  page,
  pages,
}) => {
  const person = await confirmedPerson(gapura);
  const { app: authenticator } = await enrol(gapura, person);
  await app.toPages();
  await pages.logIn(person);
  await expectPath(page, "/login/second-factor");
  await press(pages, "Lanjutkan", { code: authenticator.nextCode() });
  expect((await app.redirectResult())?.email).toBe(person.email);
  expect((await app.call("refresh")).firebase).toMatchObject({ sign_in_second_factor: "totp" });
});

test("someone logged in passes straight through, unless the app prompts", async ({
  gapura,
  page,
  pages,
  urls,
}) => {
  const [first, second] = [await gapura.register(), await gapura.register()];
  await pages.signIn(first);
  const app = await openApp(page, urls["modular 12"]);
  await app.toPages();
  expect((await app.redirectResult())?.uid).toBe(first.uid);

  await app.toPages({ prompt: "login", loginHint: second.email });
  await expect(pages.input("login", "email")).toHaveValue(second.email);
  await pages.submit("login", { password: second.password });
  expect((await app.redirectResult())?.uid).toBe(second.uid);
  expect(await app.call("firstUid")).toBe(second.uid);
});

test("passing through is no recent login, but a prompt is", async ({ app, gapura, pages }) => {
  const person = await gapura.register();
  const minutesSinceLogin = async () =>
    (Date.now() / 1000 - Number((await app.call("refresh")).auth_time)) / 60;
  await logInThrough(app, pages, person);
  await age(gapura, person.email, 10);
  await app.toPages();
  expect(await minutesSinceLogin()).toBeGreaterThan(9);

  await app.toPages({ prompt: "login" });
  await pages.logIn(person);
  await app.redirectResult();
  expect(await minutesSinceLogin()).toBeLessThan(1);
});

test("Back gives no result, and the next try works", async ({ app, gapura, page, pages }) => {
  await app.toPages();
  await page.goBack();
  expect(await app.redirectResult()).toBeNull();
  const person = await gapura.register();
  expect((await logInThrough(app, pages, person))?.uid).toBe(person.uid);
});

test("two apps refresh side by side, until a logout on the pages ends both", async ({
  app,
  context,
  gapura,
  page,
  pages,
  problems,
  urls,
}) => {
  const person = await gapura.register();
  await logInThrough(app, pages, person);
  const other = await openApp(await context.newPage(), urls["modular 11"]);
  await other.toPages();
  await other.redirectResult();
  for (const each of [app, other, app, other]) {
    expect(await each.call("refresh")).toMatchObject({ sub: person.uid });
  }

  await pages.open("/dashboard");
  await pages.submit("logout");
  await expectPath(page, "/login");
  problems.allow(/status of 400/);
  expect(await other.call("refresh")).toMatchObject(ENDED);
  await page.goto(app.url);
  expect(await app.call("firstUid")).toBeNull();
});

test("signOutOfGapura ends the pages' session too, and signOut does not", async ({
  app,
  gapura,
  page,
  pages,
}) => {
  const person = await gapura.register();
  await logInThrough(app, pages, person);
  await app.call("signOut");
  await app.toPages();
  expect((await app.redirectResult())?.uid).toBe(person.uid);

  expect(await app.call("signOutOfGapura")).toBe(true);
  await app.toPages();
  await expectPath(page, "/login");
  await pages.open("/dashboard");
  await expectPath(page, "/login");
});

test("a foreign origin is refused before the page leaves", async ({ page, problems, urls }) => {
  problems.allow(/gapura\/redirect/);
  const app = await openApp(page, urls.foreign);
  expect(await app.call("toPages")).toEqual({ code: "auth/unauthorized-domain" });
  await expect(page).toHaveURL(`${urls.foreign}/`);
});

test("a set-up where it cannot work is told what it lacks", async ({ gapura, page, urls }) => {
  await page.goto(urls.plain);
  const errors = await page.evaluate(async (url) => {
    const { sdk, initializeApp } = await connected;
    const { connectGapura, signInWithGapura } = await import(`${url}/gapura-firebase.js`);
    const auth = sdk.initializeAuth(initializeApp({ apiKey: "any-value" }, "without resolver"));
    const unconnected = await signInWithGapura(auth).catch(String);
    connectGapura(auth, url, sdk.connectAuthEmulator);
    return [unconnected, await signInWithGapura(auth).catch(String)];
  }, gapura.url);
  expect(errors).toEqual([
    expect.stringContaining("Call connectGapura"),
    expect.stringContaining("popupRedirectResolver"),
  ]);
  const { auth } = await connectInNode(SDKS[12], gapura.url);
  await expect(signInWithGapura(auth)).rejects.toThrow("needs a browser");
});
