// OpenID codes, got as an app's visitors get them.
import { createHash, randomBytes } from "node:crypto";
import { FORM_HEADERS } from "../end2end/support/doors.ts";
import type { Gapura } from "../end2end/support/gapura.ts";
import type { Person } from "../end2end/support/people.ts";
import { DURATION } from "./options.ts";
import { REGULARS, range, shuffled } from "./people.ts";
import type { Load } from "./wrk.ts";

const RETURN_ADDRESS = "https://app.example.com/callback";
/** A session may get 300 for one client in 15 minutes. */
const CODES_PER_SESSION = 250;
/** Few enough that the first code is still good, a minute after it was made. */
const SESSIONS = Math.min(DURATION, 5) * 4;

/** Registers a confidential client. Each call of the result gives a load of fresh codes. */
export async function codeExchanges(gapura: Gapura): Promise<() => Promise<Load>> {
  const origin = `http://127.0.0.1:${gapura.port}`;
  const create = ["clients", "create", "Shop", "--redirect-uri", RETURN_ADDRESS, "--json"];
  const { code, stdout, stderr } = await gapura.run(create);
  if (code !== 0) throw new Error(`No client was created:\n${stderr}`);
  const { clientId, clientSecret } = JSON.parse(stdout);
  const discovery = await (await fetch(`${origin}/.well-known/openid-configuration`)).json();
  const authorize = origin + new URL(discovery.authorization_endpoint).pathname;

  async function tokenRequest(cookie: string): Promise<string> {
    const verifier = randomBytes(32).toString("base64url");
    const query = new URLSearchParams({
      client_id: clientId,
      redirect_uri: RETURN_ADDRESS,
      response_type: "code",
      scope: "openid email profile offline_access",
      code_challenge: createHash("sha256").update(verifier).digest("base64url"),
      code_challenge_method: "S256",
    });
    const reply = await fetch(`${authorize}?${query}`, { headers: { cookie }, redirect: "manual" });
    await reply.arrayBuffer();
    const location = reply.headers.get("location") ?? "";
    const code = new URL(location, origin).searchParams.get("code");
    if (!code) throw new Error(`Expected a code, got ${reply.status} to '${location}'`);
    const grant = { grant_type: "authorization_code", redirect_uri: RETURN_ADDRESS };
    return new URLSearchParams({ ...grant, code, code_verifier: verifier }).toString();
  }

  async function fromNewSession({ email, password }: Person): Promise<string[]> {
    const { headers } = await fetch(`${origin}/_fn/login`, {
      method: "POST",
      headers: FORM_HEADERS,
      body: new URLSearchParams({ email, password }),
      redirect: "manual",
    });
    const cookies = headers.getSetCookie().map((cookie) => cookie.split(";")[0]);
    const requests: string[] = [];
    while (requests.length < CODES_PER_SESSION)
      requests.push(await tokenRequest(cookies.join("; ")));
    return requests;
  }

  return async () => {
    const visitors = range(SESSIONS).map((number) => REGULARS[number % REGULARS.length]);
    return {
      ports: [gapura.port],
      method: "POST",
      path: new URL(discovery.token_endpoint).pathname,
      contentType: FORM_HEADERS["content-type"],
      authorization: `Basic ${btoa(`${clientId}:${clientSecret}`)}`,
      values: shuffled((await Promise.all(visitors.map(fromNewSession))).flat()),
      eachOnce: true,
    };
  };
}
