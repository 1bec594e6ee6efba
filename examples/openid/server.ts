// An app with no login form. People sign in on Gapura's pages, by OpenID Connect.
import { randomUUID } from "node:crypto";
import { createServer, type ServerResponse } from "node:http";
import * as openid from "openid-client";
import { accountPage, welcomePage } from "./pages.ts";

const { ISSUER = "", CLIENT_ID = "", CLIENT_SECRET = "", PORT = "5173" } = process.env;
if (!ISSUER || !CLIENT_ID || !CLIENT_SECRET)
  throw new Error("Set ISSUER, CLIENT_ID and CLIENT_SECRET");
const APP_URL = `http://127.0.0.1:${PORT}`;

let discovered: openid.Configuration | undefined;

/** Asks at the first need, so that the app can start before Gapura does. */
async function gapura(): Promise<openid.Configuration> {
  const issuer = new URL(ISSUER);
  const isLocal = ["localhost", "127.0.0.1"].includes(issuer.hostname);
  discovered ??= await openid.discovery(issuer, CLIENT_ID, CLIENT_SECRET, undefined, {
    execute: isLocal ? [openid.allowInsecureRequests] : [],
  });
  return discovered;
}

type Tokens = openid.TokenEndpointResponse & openid.TokenEndpointResponseHelpers;
type Session = { checks?: openid.AuthorizationCodeGrantChecks; tokens?: Tokens; notice?: string };
type Visit = { url: URL; session: Session; replaceSession: (next: Session) => void };

/** Each gives a page to show, or an address to go on to. */
const routes: Record<string, (visit: Visit) => Promise<string | URL>> = {
  async "GET /"({ session }) {
    const { tokens, notice } = session;
    session.notice = undefined;
    const claims = tokens?.claims();
    return claims ? accountPage(claims, notice) : welcomePage(notice);
  },

  async "GET /login"({ replaceSession }) {
    const pkceCodeVerifier = openid.randomPKCECodeVerifier();
    const expectedState = openid.randomState();
    replaceSession({ checks: { pkceCodeVerifier, expectedState } });
    return openid.buildAuthorizationUrl(await gapura(), {
      redirect_uri: `${APP_URL}/callback`,
      scope: "openid email profile phone offline_access",
      state: expectedState,
      code_challenge: await openid.calculatePKCECodeChallenge(pkceCodeVerifier),
      code_challenge_method: "S256",
      ui_locales: "en",
    });
  },

  async "GET /callback"({ url, session: { checks }, replaceSession }) {
    if (checks)
      replaceSession({ tokens: await openid.authorizationCodeGrant(await gapura(), url, checks) });
    return new URL(APP_URL);
  },

  async "POST /refresh"({ session, replaceSession }) {
    const refreshToken = session.tokens?.refresh_token;
    if (!refreshToken) return new URL(APP_URL);
    try {
      session.tokens = await openid.refreshTokenGrant(await gapura(), refreshToken);
      session.notice = "The tokens are new.";
    } catch (error) {
      // Only this error says that the grant has ended. An outage must not log anyone out.
      if (!(error instanceof openid.ResponseBodyError && error.error === "invalid_grant"))
        throw error;
      replaceSession({ notice: "You were signed out at Gapura." });
    }
    return new URL(APP_URL);
  },

  async "POST /logout"({ session, replaceSession }) {
    const idToken = session.tokens?.id_token;
    if (!idToken) return new URL(APP_URL);
    replaceSession({});
    return openid.buildEndSessionUrl(await gapura(), {
      id_token_hint: idToken,
      post_logout_redirect_uri: `${APP_URL}/`,
    });
  },
};

// A real app keeps these in its framework's session store, where they expire.
const sessions = new Map<string, Session>();

function show(response: ServerResponse, status: number, page: string): void {
  const headers = { "content-type": "text/html; charset=utf-8", "cache-control": "no-store" };
  response.writeHead(status, headers).end(page);
}

createServer(async ({ method, url: path = "/", headers }, response) => {
  const id = headers.cookie?.match(/(?:^|; )example_session=([^;]+)/)?.[1] ?? "";
  // Under a new id, so that one planted before a sign-in is worth nothing after it.
  const replaceSession = (next: Session) => {
    const nextId = randomUUID();
    sessions.delete(id);
    sessions.set(nextId, next);
    response.setHeader("set-cookie", `example_session=${nextId}; Path=/; HttpOnly; SameSite=Lax`);
  };
  try {
    const url = new URL(APP_URL + path);
    const route = routes[`${method} ${url.pathname}`];
    if (!route) return show(response, 404, welcomePage("There is no such page."));
    const answer = await route({ url, session: sessions.get(id) ?? {}, replaceSession });
    if (answer instanceof URL) response.writeHead(303, { location: answer.href }).end();
    else show(response, 200, answer);
  } catch (error) {
    console.error(String(error));
    show(response, 502, welcomePage("That did not work. Try again."));
  }
}).listen(Number(PORT), "127.0.0.1", () => console.log(`The app is at ${APP_URL}`));
