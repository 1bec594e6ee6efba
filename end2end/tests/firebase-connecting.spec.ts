import type { Page } from "@playwright/test";
import type { Bare } from "../support/bare-page/main.ts";
import { expect } from "../support/fixtures.ts";
import { SDKS, test } from "../support/frontends.ts";
import type { Gapura } from "../support/gapura.ts";
import { choose } from "../support/google.ts";
import type { Person } from "../support/people.ts";
import type { Account } from "../support/provider/accounts.ts";
import { begin } from "../support/sdk-page/driver.ts";

declare const bare: Bare;

/** Gives the address of the user, or the error. */
function signInTo(app: string) {
  return (page: Page) =>
    page.evaluate((app) => {
      const { sdk, authOf } = bare;
      return sdk
        .signInWithPopup(authOf(app), new sdk.GoogleAuthProvider())
        .then(({ user }) => String(user.email), String);
    }, app);
}

async function expectPopupSignsIn(page: Page, app: string, account: Account): Promise<void> {
  const { outcome, picker } = await begin(page, signInTo(app));
  await choose(picker, account);
  expect(await outcome).toBe(account.email);
}

test.use({ frontend: "end2end/support/bare-page" });

test.beforeEach(({ page }) => page.goto("/"));

test("each connected app has its popup, and any other is left to the SDK", async ({
  page,
  standIn,
}) => {
  await page.evaluate(() => {
    const { sdk, authOf, connectGapura, url } = bare;
    for (const app of ["shop", "admin"]) connectGapura(authOf(app), url, sdk.connectAuthEmulator);
    sdk.connectAuthEmulator(authOf("emulated"), location.origin, { disableWarnings: true });
    // The SDK's own way begins with `gapi`, and would fetch it if it were missing.
    const getContext = () => {
      throw new Error("gapi was asked");
    };
    Object.assign(window, { gapi: { iframes: { Iframe: {}, getContext } } });
  });
  for (const app of ["admin", "shop"]) await expectPopupSignsIn(page, app, standIn.addAccount());
  for (const app of ["firebase", "emulated"]) {
    expect(await signInTo(app)(page), app).toContain("gapi was asked");
  }
});

test.describe("SDK 10, which refuses a second connectAuthEmulator after a request", () => {
  test.use({ sdk: SDKS[10] });

  test("an app that has called connectAuthEmulator itself is taken over", async ({
    page,
    standIn,
  }) => {
    await page.evaluate(async () => {
      const { sdk, authOf, connectGapura, url } = bare;
      const auth = authOf("shop");
      sdk.connectAuthEmulator(auth, url.replace("localhost", "LOCALHOST"));
      await sdk.validatePassword(auth, "any request");
      connectGapura(auth, url, sdk.connectAuthEmulator);
    });
    await expectPopupSignsIn(page, "shop", standIn.addAccount());
  });
});

/** Gives the refresh token of a session that the SDK has stored. */
function storedSession(page: Page, person: Person): Promise<string> {
  return page.evaluate(async ({ email, password }) => {
    const { sdk, connected } = bare;
    const { user } = await sdk.signInWithEmailAndPassword(connected("shop"), email, password);
    return user.refreshToken;
  }, person);
}

async function expectLogoutOnLoad(page: Page, site: Gapura, refreshToken: string): Promise<void> {
  await page.reload();
  expect(await page.evaluate(() => bare.signOutOfGapura(bare.connected("shop")))).toBe(true);
  expect((await site.api("refresh", { refreshToken })).status).toBe(401);
}

for (const [major, sdk] of Object.entries(SDKS)) {
  test.describe(`SDK ${major}, before it has restored its user`, () => {
    test.use({ sdk });

    test("addPasskey acts for that user, and a logout ends their session", async ({
      page,
      problems,
      site,
    }) => {
      const refreshToken = await storedSession(page, await site.register());
      await page.reload();
      problems.allow(/start-passkey/);
      await page.route("**/start-passkey", (route) => route.abort());
      const added = page.evaluate(() => bare.addPasskey(bare.connected("shop")).catch(String));
      expect(await added).toContain("auth/network-request-failed");
      await expectLogoutOnLoad(page, site, refreshToken);
    });
  });
}

test.describe("SDK 10, whose start fails when storage is full", () => {
  test.use({ sdk: SDKS[10] });

  test("a logout still ends the session", async ({ page, problems, site }) => {
    const refreshToken = await storedSession(page, await site.register());
    problems.allow(/storage is full/);
    await page.addInitScript(() => {
      const { put } = IDBObjectStore.prototype;
      IDBObjectStore.prototype.put = function (record) {
        if (record.fbase_key.startsWith("firebase:authUser")) throw new Error("storage is full");
        return put.call(this, record);
      };
    });
    await expectLogoutOnLoad(page, site, refreshToken);
  });
});
