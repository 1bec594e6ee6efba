// Sends the tab away to sign in, and hands the SDK the outcome when it is back.

import { REQUEST_TIMEOUT_MS, randomSecret } from "./requests.js";
import { sdkError } from "./sdk.js";

/** @import { Auth } from "./sdk.js" */

const REDIRECT_PATH = "/identitytoolkit.googleapis.com/gapura/redirect";
const REDIRECT_KEY = "gapura:redirect";
const CODE_MARK = "#gapura=";

/**
 * @typedef {object} Provider
 * @property {string} providerId
 * @property {() => string[]} [getScopes]
 * @property {() => object} [getCustomParameters]
 */

/**
 * What a tab remembers while it is away. `sessionStorage` is first-party, so no browser blocks it.
 * @typedef {object} Departure
 * @property {string} secret
 * @property {string} type
 * @property {string | null} eventId
 * @property {string} hash The page's own fragment.
 * @property {string} [code] Once the tab is back.
 */

/**
 * @param {Auth} auth
 * @param {string} origin
 * @param {Provider} provider
 * @param {string} type
 * @param {string} [eventId]
 * @returns {Promise<never>}
 */
export async function leave(auth, origin, provider, type, eventId) {
  const secret = randomSecret();
  const body = JSON.stringify({
    secret,
    providerId: provider.providerId,
    tenantId: Reflect.get(auth, "tenantId"),
    returnUrl: location.href.split("#")[0],
    scopes: provider.getScopes?.().join(","),
    customParameters: JSON.stringify(provider.getCustomParameters?.() ?? {}),
  });
  const signal = AbortSignal.timeout?.(REQUEST_TIMEOUT_MS);
  const answer = await fetch(origin + REDIRECT_PATH, { method: "POST", body, signal })
    .then((response) => response.json())
    .catch(() => null);
  if (!answer?.url) throw sdkError(auth, await whyRefused(origin, answer?.error?.message));

  remember({ secret, type, eventId: eventId ?? null, hash: location.hash });
  // Gapura must see where the tab comes from, whatever the page's own referrer policy.
  const link = { href: answer.url, referrerPolicy: "origin", target: "_self" };
  Object.assign(document.createElement("a"), link).click();
  return new Promise(() => {});
}

/**
 * @param {string} origin
 * @param {string | undefined} message
 */
async function whyRefused(origin, message) {
  if (message?.startsWith("OPERATION_NOT_ALLOWED")) return "auth/operation-not-allowed";
  if (message?.startsWith("INVALID_ARGUMENT")) return "auth/argument-error";
  // A foreign origin cannot read the refusal. It can read this file, if the server is up.
  const isUp = message || (await fetch(`${origin}/gapura-firebase.js`).catch(() => null));
  return isUp ? "auth/unauthorized-domain" : "auth/network-request-failed";
}

/** @param {Departure} departure */
function remember(departure) {
  sessionStorage.setItem(REDIRECT_KEY, JSON.stringify(departure));
}

/** @returns {Departure | null} */
function recall() {
  try {
    return JSON.parse(sessionStorage.getItem(REDIRECT_KEY) ?? "null");
  } catch {
    return null;
  }
}

/** At once, before a router reads the fragment as a route. */
export function takeCodeFromUrl() {
  const departure = recall();
  if (!departure || !location.hash.startsWith(CODE_MARK)) return;
  remember({ ...departure, code: location.hash.slice(CODE_MARK.length) });
  history.replaceState(history.state, "", location.href.split("#")[0] + departure.hash);
  // For a router that has started already.
  dispatchEvent(new HashChangeEvent("hashchange", { newURL: location.href }));
}

/** @param {string} origin */
export function redirectEvent(origin) {
  const departure = recall();
  if (departure) sessionStorage.removeItem(REDIRECT_KEY);
  // As after the Back button.
  if (!departure?.code) return { type: "unknown" };
  const { type, eventId, secret, code } = departure;
  return { type, eventId, sessionId: secret, urlResponse: `${origin}/${CODE_MARK}${code}` };
}
