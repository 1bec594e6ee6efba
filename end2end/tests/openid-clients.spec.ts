import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import * as oidc from "openid-client";
import { exampleUrl, startFrontend } from "../support/examples.ts";
import { expect } from "../support/fixtures.ts";
import { type Client, createClient, test } from "../support/openid.ts";
import { output, result } from "../support/operator.ts";
import type { Pages } from "../support/pages.ts";
import type { Person } from "../support/people.ts";
import { freePort } from "../support/ports.ts";

const INVALID_GRANT = { error: "invalid_grant" };

function discover({ issuer, clientId, clientSecret }: Client, method = oidc.ClientSecretBasic) {
  const execute = [oidc.allowInsecureRequests, oidc.enableNonRepudiationChecks];
  return oidc.discovery(new URL(issuer), clientId, {}, method(clientSecret), { execute });
}

/** The address that begins a flow, and the step that ends it once the browser is back. */
async function begin(config: oidc.Configuration, appUrl: string) {
  const checks = {
    pkceCodeVerifier: oidc.randomPKCECodeVerifier(),
    expectedState: oidc.randomState(),
    expectedNonce: oidc.randomNonce(),
    maxAge: 600,
  };
  const url = oidc.buildAuthorizationUrl(config, {
    redirect_uri: `${appUrl}/callback`,
    scope: "openid email profile offline_access",
    code_challenge: await oidc.calculatePKCECodeChallenge(checks.pkceCodeVerifier),
    code_challenge_method: "S256",
    state: checks.expectedState,
    nonce: checks.expectedNonce,
    max_age: String(checks.maxAge),
  });
  async function finish({ page }: Pages) {
    await page.waitForURL(`${appUrl}/callback?*`);
    return oidc.authorizationCodeGrant(config, new URL(page.url()), checks);
  }
  return { url, finish };
}

/** Without `person`, the browser has to pass straight through. */
async function signIn(config: oidc.Configuration, appUrl: string, pages: Pages, person?: Person) {
  const { url, finish } = await begin(config, appUrl);
  await pages.page.goto(url.href);
  if (person) await pages.logIn(person);
  return finish(pages);
}

function claimsOf({ uid, email, name }: Person & { uid: string }) {
  return { sub: uid, email, email_verified: false, name, role: "customer" };
}

test("openid-client signs in, refreshes, reads userinfo and logs out", async ({
  gapura,
  appUrl,
  page,
  pages,
}) => {
  const person = await gapura.register();
  const client = await createClient(
    gapura,
    "openid-client",
    `--redirect-uri=${appUrl}/callback`,
    `--post-logout-redirect-uri=${appUrl}/goodbye`,
  );
  const config = await discover(client);
  const first = await signIn(config, appUrl, pages, person);
  expect(first.claims()).toMatchObject({ ...claimsOf(person), amr: ["pwd"] });

  const second = await oidc.refreshTokenGrant(config, first.refresh_token);
  expect(second.refresh_token).not.toBe(first.refresh_token);
  const { auth_time, sid } = first.claims();
  expect(second.claims()).toMatchObject({ ...claimsOf(person), auth_time, sid });
  const userinfo = () => oidc.fetchUserInfo(config, second.access_token, person.uid);
  expect(await userinfo()).toMatchObject(claimsOf(person));

  const logout = oidc.buildEndSessionUrl(config, {
    id_token_hint: second.id_token,
    post_logout_redirect_uri: `${appUrl}/goodbye`,
    state: "see you",
  });
  await page.goto(logout.href);
  await expect(page).toHaveURL(
    (url) => url.pathname === "/goodbye" && url.searchParams.get("state") === "see you",
  );
  await expect(oidc.refreshTokenGrant(config, second.refresh_token)).rejects.toMatchObject(
    INVALID_GRANT,
  );
  await expect(userinfo()).rejects.toMatchObject({
    status: 401,
    cause: [{ scheme: "bearer", parameters: { error: "invalid_token" } }],
  });
});

test("openid-client introspects both tokens, and revoking either ends both", async ({
  gapura,
  appUrl,
  pages,
}) => {
  const person = await gapura.register();
  await pages.signIn(person);
  const client = await createClient(gapura, "Revoker", `--redirect-uri=${appUrl}/callback`);
  const config = await discover(client, oidc.ClientSecretPost);

  for (const revoked of ["access_token", "refresh_token"]) {
    const tokens = await signIn(config, appUrl, pages);
    const both = [tokens.access_token, tokens.refresh_token];
    const introspect = () => Promise.all(both.map((one) => oidc.tokenIntrospection(config, one)));
    const active = { active: true, sub: person.uid, client_id: client.clientId };
    expect(await introspect()).toMatchObject([active, active]);

    await oidc.tokenRevocation(config, tokens[revoked]);
    expect(await introspect()).toEqual([{ active: false }, { active: false }]);
    await expect(oidc.refreshTokenGrant(config, tokens.refresh_token)).rejects.toMatchObject(
      INVALID_GRANT,
    );
  }
});

test("a flow begun on one instance ends on another", async ({
  postgres,
  createGapura,
  appUrl,
  page,
  pages,
}) => {
  const DATABASE_URL = await postgres.newDatabase();
  const one = await createGapura({ DATABASE_URL });
  const other = await createGapura({ DATABASE_URL, PUBLIC_URL: one.url });
  await Promise.all([one.start(), other.start()]);
  const onOther = (url: string) => url.replace(one.url, other.url);
  const person = await one.register();
  const client = await createClient(one, "Roaming", `--redirect-uri=${appUrl}/callback`);
  const [atOne, atOther] = [await discover(client), await discover(client)];
  atOther[oidc.customFetch] = (url, options) => fetch(onOther(url), options);

  // The other takes the request, the one logs in and gives the code, and the other redeems it.
  const { url, finish } = await begin(atOther, appUrl);
  const taken = await page.request.get(onOther(url.href), { maxRedirects: 0 });
  await pages.open(new URL(taken.headers().location, one.url).href);
  await pages.logIn(person);
  const first = await finish(pages);
  expect(first.claims()).toMatchObject({ iss: one.url, sub: person.uid });
  for (const path of ["/oauth/authorize", "/oauth/token"]) {
    await expect.poll(() => other.log).toContain(path);
    expect(one.log).not.toContain(path);
  }

  const { refresh_token } = await oidc.refreshTokenGrant(atOne, first.refresh_token);
  await oidc.tokenRevocation(atOther, refresh_token);
  await expect(oidc.refreshTokenGrant(atOne, refresh_token)).rejects.toMatchObject(INVALID_GRANT);
});

test("a new secret and a deletion hold at once for an app that is signed in", async ({
  gapura,
  appUrl,
  pages,
}) => {
  const client = await createClient(gapura, "Rotating", `--redirect-uri=${appUrl}/callback`);
  const before = await discover(client);
  const first = await signIn(before, appUrl, pages, await gapura.register());

  const after = await discover(await result(gapura, ["clients", "new-secret", "Rotating"]));
  await expect(oidc.refreshTokenGrant(before, first.refresh_token)).rejects.toMatchObject({
    status: 401,
  });
  const second = await oidc.refreshTokenGrant(after, first.refresh_token);
  const userinfo = () => oidc.fetchUserInfo(after, second.access_token, first.claims().sub);
  await userinfo();

  await output(gapura, ["clients", "delete", client.clientId]);
  await expect(userinfo()).rejects.toMatchObject({ status: 401 });
  await expect(oidc.refreshTokenGrant(after, second.refresh_token)).rejects.toMatchObject({
    status: 401,
  });
});

test("oidc-client-ts signs in, refreshes and logs out from an unlisted origin", async ({
  gapura,
  page,
  pages,
  problems,
}) => {
  expect(gapura.settings.ALLOWED_ORIGINS).toBeUndefined();
  const person = await gapura.register();
  const options = { gapuraUrl: gapura.url, port: await freePort() };
  const app = await startFrontend("end2end/support/oidc-page", options);
  const back = () => page.waitForURL(`${app.url}/?*`);
  try {
    const client = await createClient(gapura, "Browser", "--public", `--redirect-uri=${app.url}/`);
    await page.goto(app.url);
    await page.evaluate((id) => localStorage.setItem("clientId", id), client.clientId);
    await page.evaluate(() => void manager().signinRedirect());
    await pages.logIn(person);
    await back();
    const first = await page.evaluate(() => manager().signinCallback());
    expect(first.profile).toMatchObject(claimsOf(person));

    const asked = page.waitForResponse(
      (response) => response.url().endsWith("/oauth/userinfo") && response.status() === 200,
    );
    const second = await page.evaluate(() => manager().signinSilent());
    expect(second.refresh_token).not.toBe(first.refresh_token);
    expect(await (await asked).json()).toMatchObject(claimsOf(person));

    await page.evaluate(() => void manager().signoutRedirect({ state: "see you" }));
    await page.waitForURL((url) => url.origin === app.url && !url.searchParams.has("code"));
    const left = await page.evaluate(() => manager().signoutCallback());
    expect(left.userState).toBe("see you");

    problems.allow(/400.*\/oauth\/token/);
    const refusal = await page.evaluate(async (user) => {
      await manager().storeUser({ toStorageString: () => JSON.stringify(user) });
      return manager()
        .signinSilent()
        .catch(({ error }) => ({ error }));
    }, second);
    expect(refusal).toEqual(INVALID_GRANT);
  } finally {
    await app.stop();
  }
});

test("Authlib in a Flask app signs in, refreshes, reads userinfo and logs out", async ({
  gapura,
  page,
  pages,
}) => {
  const person = await gapura.register();
  const port = await freePort();
  const url = exampleUrl(port);
  const client = await createClient(
    gapura,
    "Flask",
    `--redirect-uri=${url}/callback`,
    `--post-logout-redirect-uri=${url}/goodbye`,
  );
  const python = spawn(".venv/bin/python", ["tests/authlib_app.py"], {
    cwd: fileURLToPath(new URL("../../clients/python", import.meta.url)),
    // Nothing else is inherited: a proxy on loopback would lead past the app's guard.
    env: { CLIENT: JSON.stringify(client), PORT: String(port) },
  });
  let log = "";
  python.stderr.on("data", (text) => {
    log += text;
  });
  const closed = once(python, "close");
  const answer = async (path: string) => (await page.goto(url + path)).json();
  try {
    await Promise.race([once(python.stdout, "data"), closed]);
    expect(python.exitCode, log).toBeNull();
    await page.goto(`${url}/login`);
    const signedIn = page.waitForResponse(`${url}/callback?*`);
    await pages.logIn(person);
    expect(await (await signedIn).json()).toMatchObject(claimsOf(person));
    await page.waitForURL(`${url}/callback?*`);

    await output(gapura, ["users", "set-role", person.uid, "agent"]);
    const promoted = { ...claimsOf(person), role: "agent" };
    expect(await answer("/refresh")).toMatchObject(promoted);
    expect(await answer("/userinfo")).toMatchObject(promoted);
    expect(await answer("/logout")).toEqual({ loggedOut: true });
    expect(await answer("/refresh")).toEqual(INVALID_GRANT);
  } finally {
    python.kill();
    await closed;
    await test.info().attach("flask", { body: log });
  }
});
