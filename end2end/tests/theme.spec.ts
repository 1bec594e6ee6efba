import { cp, mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import type { Page } from "@playwright/test";
import { inRepository } from "../support/admin.ts";
import { TOOLKIT } from "../support/doors.ts";
import { test as base, expect, newPerson } from "../support/fixtures.ts";
import { Gapura } from "../support/gapura.ts";
import { output, refusedStart, result } from "../support/operator.ts";
import { type Mail, Smtp } from "../support/smtp.ts";

const EXAMPLE = inRepository("examples/theme");
const GREEN = "rgb(15, 107, 92)";
const RESET_SUBJECT = "Password baru untuk akun belanja Anda";

type Files = Record<string, string | Buffer>;

const test = base.extend<
  { withTheme: (files: Files) => Promise<Gapura> },
  { smtp: Smtp; shop: Gapura }
>({
  smtp: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads dependencies from the pattern.
    async ({}, use) => {
      const smtp = await (await Smtp.create()).start();
      await use(smtp);
      await smtp.stop();
    },
    { scope: "worker" },
  ],

  shop: [
    async ({ smtp }, use) => {
      const settings = { THEME_DIR: EXAMPLE, APP_NAME: "Toko Sari", SMTP_URL: smtp.url };
      const shop = await Gapura.create(settings);
      try {
        await use(await shop.start());
      } finally {
        await shop.dispose();
      }
    },
    { scope: "worker" },
  ],

  baseURL: ({ shop }, use) => use(shop.url),

  // A server, not started, whose theme holds these files alone.
  withTheme: ({ createGapura, smtp }, use) =>
    use(async (files) => {
      const server = await createGapura({ THEME_DIR: "theme", SMTP_URL: smtp.url });
      for (const [name, content] of Object.entries(files)) {
        const file = server.path(`theme/${name}`);
        await mkdir(dirname(file), { recursive: true });
        await writeFile(file, content);
      }
      return server;
    }),
});

async function text(url: string, headers = {}): Promise<string> {
  return (await fetch(url, { headers })).text();
}

/** Shows a mail as a mail program would, and returns its logo. */
async function show(page: Page, mail: Mail) {
  await page.setContent(String(mail.html));
  return page.locator("img");
}

test("the pages wear the logo and the colours, in light and dark", async ({ page, pages }) => {
  await pages.open("/login");
  const logo = page.locator(".brand img");
  await expect(logo).not.toHaveJSProperty("naturalWidth", 0);
  const addresses = [
    await logo.evaluate((image: HTMLImageElement) => image.src),
    await page.locator("link[rel=icon]").evaluate((link: HTMLLinkElement) => link.href),
  ];
  for (const address of addresses) {
    expect(await text(address)).toBe(await readFile(`${EXAMPLE}/logo.svg`, "utf8"));
  }
  const button = pages.form("login").locator("button[type=submit]");
  await expect(button).toHaveCSS("background-color", GREEN);
  await pages.expectAccessible();
  await expect(button).toHaveCSS("background-color", "rgb(111, 211, 187)");
});

test("replaced texts show on the pages, and the others stay", async ({
  page,
  pages,
  shop,
  problems,
}) => {
  problems.allow(/status of 401/);
  await pages.open("/login");
  await expect(page.getByText("Selamat berbelanja kembali.")).toBeVisible();
  await expect(page.getByRole("link", { name: "Lupa password?" })).toBeVisible();
  await pages.logIn({ ...(await shop.register()), password: "not the password" });
  await expect(page.getByText("Email dan password itu tidak cocok")).toBeVisible();
  await pages.open("/login?lang=en");
  await expect(page.getByText("Welcome back to the shop.")).toBeVisible();
});

test("mail wears the logo, the colours and the texts", async ({ page, shop, smtp }) => {
  const { email } = await shop.register();
  await shop.ok("forgot-password", { email });
  const mail = await smtp.take(email, RESET_SUBJECT);
  expect(mail.text).toMatch(/^Salam hangat,\n\nBuka tautan ini/);
  const logo = await show(page, mail);
  await expect(logo).toHaveAttribute("src", new RegExp(`^${shop.url}/theme/logo.svg`));
  await expect(logo).not.toHaveJSProperty("naturalWidth", 0);
  await expect(page.getByText("Salam hangat,")).toBeVisible();
  await expect(page.getByRole("link")).toHaveCSS("background-color", GREEN);
  await expect(page.locator("body")).toHaveCSS("background-color", "rgb(238, 246, 243)");
});

test("mail prefers logo.png, takes only plain colours, and keeps markup as text", async ({
  page,
  withTheme,
  smtp,
}) => {
  await page.setContent("");
  const png = await page.screenshot({ clip: { x: 0, y: 0, width: 48, height: 48 } });
  const server = await withTheme({
    "logo.png": png,
    "theme.css": ":root { --page: #123456; --accent: var(--good); }",
    "locales/id.ftl": "mail-greeting = <b>Halo</b> & salam,\nlogin-lead = <b>Masuk</b>",
  });
  await cp(`${EXAMPLE}/logo.svg`, server.path("theme/logo.svg"));
  const { email } = await (await server.start()).register();
  const logo = await show(page, await smtp.take(email, "Konfirmasi email Anda"));
  await expect(logo).toHaveAttribute("src", /\/theme\/logo\.png/);
  await expect(logo).toHaveJSProperty("naturalWidth", 48);
  await expect(page.locator("body")).toHaveCSS("background-color", "rgb(18, 52, 86)");
  await expect(page.getByRole("link")).toHaveCSS("background-color", "rgb(180, 67, 31)");
  await expect(page.getByText("<b>Halo</b> & salam,")).toBeVisible();
  expect(await text(`${server.url}/login`)).toContain("&lt;b&gt;Masuk&lt;/b&gt;");
});

test("a new language is offered and kept, and falls back to English", async ({
  page,
  pages,
  shop,
  smtp,
}) => {
  await pages.open("/login");
  await page.getByRole("link", { name: "Español" }).click();
  await expect(page.getByRole("heading")).toHaveText("Iniciar sesión");
  await expect(page.locator("html")).toHaveAttribute("lang", "es");
  await expect(page.getByText("No account yet?")).toBeVisible();

  const { email } = await shop.register();
  await page.getByRole("link", { name: "¿Olvidaste tu contraseña?" }).click();
  await expect(page.getByLabel("Correo electrónico")).toBeVisible();
  await pages.submit("forgot_password", { email });
  const mail = await smtp.take(email, "Restablece tu contraseña");
  expect(mail.text).toMatch(/^Hola:\n\nAbre este enlace.*If you did not ask for this/s);
  expect(mail.html).toContain('lang="es"');
});

test("Accept-Language chooses among the theme's languages too", async ({ withTheme }) => {
  const server = await withTheme({
    "locales/es.ftl": "page-language-name = Español",
    "locales/pt-BR.ftl": "page-language-name = Português",
  });
  await server.start();
  for (const [header, tag] of Object.entries({
    "es-MX,es;q=0.9,en;q=0.8": "es",
    "fr,es;q=0.5,en;q=0.4": "es",
    "en,es;q=0.9": "en",
    "pt-br": "pt-BR",
    pt: "pt-BR",
    fr: "id",
  })) {
    const html = await text(`${server.url}/login`, { "accept-language": header });
    expect(html, header).toContain(`<html lang="${tag}"`);
  }
});

test("a command without the setting leaves a user their language", async ({
  pages,
  shop,
  smtp,
  createGapura,
}) => {
  const person = newPerson();
  await pages.open("/register?lang=es");
  await pages.register(person);
  await smtp.take(person.email, "Confirm your email");

  const shell = await createGapura({ DATABASE_URL: `sqlite://${shop.path("data/gapura.db")}` });
  await output(shell, ["users", "set-role", person.email, "agent"]);
  const { users } = await result(shell, ["export"]);
  const stored = { email: person.email, role: "agent", language: "es" };
  expect(users).toContainEqual(expect.objectContaining(stored));
  await shop.ok("forgot-password", { email: person.email });
  await smtp.take(person.email, "Restablece tu contraseña");
});

test("the API and the SDK's routes keep their messages", async ({ shop, gapura }) => {
  const wrong = { ...newPerson(), password: "not the password" };
  const refusals = async (server: Gapura) => {
    await server.register(newPerson({ email: wrong.email }));
    const request = { method: "POST", body: JSON.stringify(wrong) };
    const sdk = await fetch(`${server.url}${TOOLKIT}:signInWithPassword`, request);
    return [
      (await server.api("login", wrong, { "accept-language": "es" })).body,
      (await server.api("login?lang=en", wrong)).body,
      await sdk.json(),
    ];
  };
  const themed = await refusals(shop);
  expect(themed[0]).toEqual({ error: "Email atau password salah" });
  expect(themed).toEqual(await refusals(gapura));
});

const FINE = "# Toko Sari\nlogin-title = Masuk\n";

for (const [fault, name, line, content] of [
  ["a text with no =", "locales/id.ftl", 3, `${FINE}login-lead Selamat datang\n`],
  ["an open brace", "locales/id.ftl", 3, `${FINE}mail-greeting-by-name = Halo { $name\n`],
  ["an unknown variable", "locales/en.ftl", 3, `${FINE}mail-greeting-by-name = Hi { $nama }\n`],
  ["an unknown reference", "locales/id.ftl", 3, `${FINE}login-lead = { -toko }\n`],
  ["Latin-1", "locales/id.ftl", 3, Buffer.from(`${FINE}login-lead = Kafé Sari\n`, "latin1")],
  ["a block left open", "theme.css", 2, "a { color: red; }\n:root {\n  --accent: #0f6b5c;\n"],
  ["a stray brace", "theme.css", 3, ":root {\n}\n}\n"],
  ["no SVG", "logo.svg", 1, "<html><body>Not found</body></html>\n"],
] as const) {
  test(`${fault} in ${name} stops the start with the name and line`, async ({ withTheme }) => {
    const refusal = await refusedStart(await withTheme({ [name]: content }), "THEME_DIR");
    expect(refusal).toContain(`GAPURA_THEME_DIR: ${name}, line ${line}: `);
  });
}

test("a folder that is not there stops the start", async ({ withTheme }) => {
  await refusedStart(await withTheme({}), "THEME_DIR");
});

test("an unknown message id is only a warning", async ({ withTheme }) => {
  const server = await withTheme({ "locales/id.ftl": `${FINE}login-leed = Halo\n` });
  expect(await text(`${(await server.start()).url}/login`)).toContain("<h1>Masuk</h1>");
  expect(server.log).toMatch(/locales\/id\.ftl.*login-leed/);
});
