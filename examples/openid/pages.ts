import { readFileSync } from "node:fs";
import type { IDToken } from "openid-client";

const STYLE = readFileSync(new URL("../style.css", import.meta.url), "utf8");

function escaped(value: unknown): string {
  return String(value).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

function page(title: string, body: string, notice?: string): string {
  return `<!doctype html>
<html lang="en">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>OpenID example</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
<main>
  <section>
    <h1>${title}</h1>
    ${notice ? `<p role="status">${escaped(notice)}</p>` : ""}
    ${body}
  </section>
</main>
</html>`;
}

export function welcomePage(notice?: string): string {
  const body = `<p>This app has no login form. It uses Gapura's.</p>
    <form action="/login"><button type="submit">Sign in</button></form>`;
  return page("Example app", body, notice);
}

export function accountPage(claims: IDToken, notice?: string): string {
  const facts = Object.entries({
    Name: claims.name,
    Email: claims.email,
    Phone: claims.phone_number,
    Role: claims.role,
    Method: claims.amr,
    "User id": claims.sub,
  });
  const rows = facts
    .filter(([, value]) => value)
    .map(([label, value]) => `<dt>${label}</dt><dd>${escaped(value)}</dd>`);
  const body = `<dl>${rows.join("")}</dl>
    <form method="post" action="/refresh"><button>Refresh the tokens</button></form>
    <form method="post" action="/logout"><button>Log out</button></form>`;
  return page("Your account", body, notice);
}
