import { type Example, openIdExampleFlags, startOpenIdExample } from "../support/examples.ts";
import { button } from "../support/factors.ts";
import { test as base, expect, newPerson } from "../support/fixtures.ts";
import { createClient } from "../support/openid.ts";
import { freePort } from "../support/ports.ts";

const test = base.extend<object, { app: Example }>({
  app: [
    async ({ gapura }, use) => {
      const port = await freePort();
      const client = await createClient(gapura, "Example app", ...openIdExampleFlags(port));
      const app = await startOpenIdExample({ gapuraUrl: gapura.url, port }, client);
      await use(app);
      await app.stop();
    },
    { scope: "worker" },
  ],
});

test("the OpenID example signs in, shows who it is, refreshes and logs out", async ({
  app,
  gapura,
  page,
  pages,
}) => {
  const person = await gapura.register(newPerson({ name: "Sari <b>& Budi</b>" }));
  await page.goto(app.url);
  await pages.expectAccessible();
  await button(page, "Sign in").click();
  await expect(page.getByText("Log in to continue to Example app.")).toBeVisible();
  await pages.logIn(person);
  await expect(page).toHaveURL(app.url);
  await expect(pages.fact("Name")).toHaveText(person.name);
  await expect(pages.fact("User id")).toHaveText(person.uid);

  await gapura.run(["users", "set-role", person.email, "agent"]);
  await expect(pages.fact("Role")).toHaveText("customer");
  await button(page, "Refresh the tokens").click();
  await expect(pages.fact("Role")).toHaveText("agent");
  await pages.expectAccessible();

  await button(page, "Log out").click();
  await button(page, "Sign in").click();
  await expect(pages.form("login"), "Gapura's session has ended too").toBeVisible();
});

test("the OpenID example outlasts an outage, and learns of a logout at its next refresh", async ({
  app,
  gapura,
  page,
  pages,
  problems,
}) => {
  problems.allow(/status of 502 .*\/refresh/);
  const person = await gapura.register();
  await page.goto(`${app.url}/login`);
  await pages.logIn(person);
  await expect(pages.fact("Email")).toHaveText(person.email);

  await gapura.stop();
  try {
    await button(page, "Refresh the tokens").click();
    await expect(page.getByRole("status")).toHaveText("That did not work. Try again.");
  } finally {
    await gapura.start();
  }
  await page.goto(app.url);
  await expect(pages.fact("Email")).toHaveText(person.email);

  await gapura.run(["users", "logout", person.email]);
  await button(page, "Refresh the tokens").click();
  await expect(page.getByRole("status")).toHaveText("You were signed out at Gapura.");
});
