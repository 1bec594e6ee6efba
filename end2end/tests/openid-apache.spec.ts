import { startApache } from "../support/apache.ts";
import { exampleUrl } from "../support/examples.ts";
import { test as base, expect } from "../support/fixtures.ts";
import { Gapura } from "../support/gapura.ts";
import { createClient } from "../support/openid.ts";
import { output } from "../support/operator.ts";
import { freePort } from "../support/ports.ts";

function staticSite(url: string) {
  const logout = `<a href="/oidc/callback?logout=${url}/">Leave</a>`;
  const html = (title: string) => `<link rel="icon" href="data:,"><h1>${title}</h1>${logout}`;
  return { "index.html": html("Handbook"), "rota.html": html("Rota") };
}

type Site = { url: string; server: Gapura };

const test = base.extend<{ enter: () => Promise<{ uid: string }> }, { site: Site }>({
  site: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads dependencies from the pattern.
    async ({}, use) => {
      // Under the recipe's 60 seconds, so that Apache refreshes at every request.
      const server = await Gapura.create({ RATE_LIMIT: "false", ID_TOKEN_TTL: "50" });
      try {
        await server.start();
        const port = await freePort();
        const url = exampleUrl(port);
        const client = await createClient(
          server,
          "Handbook",
          `--redirect-uri=${url}/oidc/callback`,
          `--post-logout-redirect-uri=${url}/`,
        );
        const apache = await startApache(client, port, staticSite(url));
        await use({ url, server });
        await apache.stop();
      } finally {
        await server.dispose();
      }
    },
    { scope: "worker" },
  ],

  baseURL: ({ site }, use) => use(site.url),

  // A new member of staff asks for an inner page, and logs in.
  enter: ({ site, page, pages }, use) =>
    use(async () => {
      const person = await site.server.register();
      await output(site.server, ["users", "set-role", person.uid, "staff"]);
      await page.goto("/rota.html?week=7");
      await pages.logIn(person);
      await expect(page.getByRole("heading")).toHaveText("Rota");
      return person;
    }),
});

const LOGIN = "Login untuk melanjutkan ke Handbook.";

test("staff reach the page that they asked for, and the site's link logs out of both", async ({
  site,
  enter,
  page,
}) => {
  await enter();
  await expect(page).toHaveURL("/rota.html?week=7");
  // Had its refresh failed, Apache would have gone by way of Gapura.
  const response = await page.goto("/");
  expect(response.request().redirectedFrom()).toBeNull();
  await expect(page.getByRole("heading")).toHaveText("Handbook");

  await page.getByRole("link", { name: "Leave" }).click();
  await expect(page.getByText(LOGIN)).toBeVisible();
  await page.goto(`${site.server.url}/dashboard`);
  await expect(page).toHaveURL((url) => url.pathname === "/login");
});

test("a stranger is sent to log in, and registering does not let them in", async ({
  site,
  page,
  pages,
  problems,
}) => {
  const response = await page.request.get("/rota.html", { maxRedirects: 0 });
  expect(response.status()).toBe(302);
  expect(await response.text()).not.toContain("<h1>Rota");

  problems.allow(/403/);
  await page.goto("/rota.html");
  await pages.logIn(await site.server.register());
  await expect(page.getByRole("heading")).toHaveText("Forbidden");
});

test("someone who is disabled loses the site at Apache's next refresh", async ({
  site,
  enter,
  page,
}) => {
  const { uid } = await enter();
  await output(site.server, ["users", "disable", uid]);
  await page.reload();
  await expect(page.getByText(LOGIN)).toBeVisible();
});
