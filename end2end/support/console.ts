import { readFile } from "node:fs/promises";
import type { BrowserContextOptions, Locator, Page } from "@playwright/test";
import { button, confirmedPerson, enrol } from "./factors.ts";
import { test as base, expect } from "./fixtures.ts";
import { Gapura } from "./gapura.ts";
import { expectPath, press } from "./methods.ts";
import { output } from "./operator.ts";
import { Pages } from "./pages.ts";
import type { Person } from "./people.ts";
import { Smtp } from "./smtp.ts";
import { Receiver } from "./webhooks.ts";

type Operator = Person & { session: BrowserContextOptions["storageState"] };

/** The console as an operator uses it, in English. */
export class ConsolePages {
  private readonly page: Page;

  constructor(private readonly pages: Pages) {
    this.page = pages.page;
  }

  get rows(): Locator {
    return this.page.locator("tbody tr");
  }

  openUser({ uid }: { uid: string }): Promise<void> {
    return this.pages.open(`/admin/user?uid=${uid}`);
  }

  /** Waits for the next page, since the present one may well look the same. */
  async leave(step: () => Promise<unknown>): Promise<void> {
    await Promise.all([this.page.waitForEvent("load"), step()]);
    await this.pages.ready();
  }

  follow(name: string, within: Page | Locator = this.page): Promise<void> {
    return this.leave(() => within.getByRole("link", { name, exact: true }).click());
  }

  press(name: string, fields?: Record<string, string>): Promise<void> {
    return this.leave(() => press(this.pages, name, fields));
  }

  /** Follows a link to its question, and says yes. */
  async confirm(name: string, within?: Locator): Promise<void> {
    await this.follow(name, within);
    await expectPath(this.page, "/admin/confirm");
    await this.press(name);
  }

  /** Opens a folded form unless a refusal has left it open, fills it by label, and submits it. */
  async attempt(title: string, fields: Record<string, string>): Promise<void> {
    const summary = this.page.locator(`summary:text-is("${title}")`);
    const folded = summary.locator("..");
    if ((await folded.getAttribute("open")) === null) await summary.click();
    for (const [label, value] of Object.entries(fields)) {
      await folded.getByLabel(label, { exact: true }).fill(value);
    }
    await folded.getByRole("button").click();
  }

  /** The same, for a change that has to be accepted. */
  change(title: string, fields: Record<string, string>): Promise<void> {
    return this.leave(() => this.attempt(title, fields));
  }

  /** Sets filters by their names, and leaves the others as they are. */
  async filter(values: Record<string, string>): Promise<void> {
    for (const [name, value] of Object.entries(values)) {
      const control = this.page.getByRole("search").locator(`[name="${name}"]`);
      const isChoice = (await control.locator("option").count()) > 0;
      await (isChoice ? control.selectOption({ label: value }) : control.fill(value));
    }
    await this.leave(() => button(this.page, "Search").click());
  }

  /** Returns the file's path and text. */
  async download(name: string): Promise<{ path: string; text: string }> {
    const started = this.page.waitForEvent("download");
    await this.page.getByRole("link", { name }).click();
    const path = await (await started).path();
    return { path, text: await readFile(path, "utf8") };
  }
}

type WorkerFixtures = { smtp: Smtp; operator: Operator };

/** Here the shared `gapura` has mail and webhooks, and the browser is signed in as `operator`. */
export const test = base.extend<{ admin: ConsolePages }, WorkerFixtures>({
  smtp: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads dependencies from the pattern.
    async ({}, use) => {
      const login = { user: "mailer", password: "never-to-be-shown" };
      const smtp = await (await Smtp.create({ login })).start();
      await use(smtp);
      await smtp.stop();
    },
    { scope: "worker" },
  ],

  gapura: [
    async ({ smtp }, use) => {
      const receiver = await new Receiver().start();
      const gapura = await Gapura.create({
        RATE_LIMIT: "false",
        SMTP_URL: smtp.url,
        ...receiver.settings,
      });
      try {
        await use(await gapura.start());
      } finally {
        await gapura.dispose();
        await receiver.stop();
      }
    },
    { scope: "worker" },
  ],

  operator: [
    async ({ browser, gapura }, use) => {
      const person = await confirmedPerson(gapura);
      const { app } = await enrol(gapura, person);
      await output(gapura, ["operators", "add", person.email]);
      const context = await browser.newContext({ javaScriptEnabled: false, locale: "en-GB" });
      const pages = new Pages(await context.newPage(), false);
      await pages.open(`${gapura.url}/admin`);
      await pages.logIn(person);
      await press(pages, "Continue", { code: app.nextCode() });
      await expect(pages.page).toHaveURL(`${gapura.url}/admin`);
      const session = await context.storageState();
      await context.close();
      await use({ ...person, session });
    },
    { scope: "worker" },
  ],

  storageState: ({ operator }, use) => use(operator.session),

  admin: ({ pages }, use) => use(new ConsolePages(pages)),
});
