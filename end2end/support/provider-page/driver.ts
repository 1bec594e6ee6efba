import { expect, type Page } from "@playwright/test";
import type { Holder } from "../provider/oauth.ts";
import type { Calls, Choice, Intent, PagesOptions } from "./main.ts";

declare const calls: Promise<Calls>;

/** Waits for a stand-in's picker in `page`. */
export async function atPicker(page: Page): Promise<Page> {
  await expect(page.locator("body")).toContainText("Choose one to sign in");
  return page;
}

/** Chooses an account in a picker, or with none cancels. */
export async function pick(page: Page, holder: Pick<Holder, "sub"> | null): Promise<void> {
  await atPicker(page);
  await page.locator(holder ? `button[value="${holder.sub}"]` : "button:text('Cancel')").click();
}

/** The page of main.ts, from the outside. */
export class App {
  constructor(
    readonly page: Page,
    readonly url: string,
  ) {}

  call<Name extends keyof Calls>(name: Name, ...args: Parameters<Calls[Name]>) {
    return this.page.evaluate(
      async ([name, args]) => Reflect.apply((await calls)[name], undefined, args),
      [name, args] as [keyof Calls, unknown[]],
    ) as Promise<Awaited<ReturnType<Calls[Name]>>>;
  }

  async openPopup(intent: Intent, { providerId, scopes, parameters }: Choice) {
    const picker = this.page.waitForEvent("popup").then(atPicker);
    const outcome = this.call("popup", intent, { providerId, scopes, parameters });
    return { outcome, picker: await picker };
  }

  async popup(intent: Intent, choice: Choice, holder: Holder | null) {
    const { outcome, picker } = await this.openPopup(intent, choice);
    await pick(picker, holder);
    return outcome;
  }

  /** Resolves at the picker. */
  async leave(intent: Intent, { providerId, scopes, parameters }: Choice): Promise<void> {
    await this.page.evaluate(
      async ([intent, choice]) => void (await calls).redirect(intent, choice),
      [intent, { providerId, scopes, parameters }] as const,
    );
    await atPicker(this.page);
  }

  /** Resolves once the tab has left, and has loaded Gapura's page or the app again. */
  async toPages(options?: PagesOptions): Promise<void> {
    const loaded = this.page.waitForEvent("load");
    await this.page.evaluate(async (options) => void (await calls).toPages(options), options);
    await loaded;
  }

  async redirectResult() {
    await this.page.waitForURL((url) => url.origin === this.url);
    return this.call("redirectResult");
  }

  async redirect(intent: Intent, choice: Choice, holder: Holder | null) {
    await this.leave(intent, choice);
    await pick(this.page, holder);
    return this.redirectResult();
  }
}
