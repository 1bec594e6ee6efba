// Passkeys, for which the SDK has no calls.

import { connectedOrigin, sdkError, settledUser } from "./sdk.js";

/** @import { Auth } from "./sdk.js" */

/**
 * Signs in to the SDK with a passkey. The page's origin must be listed in Gapura's allowed origins.
 *
 * @template {Auth} A
 * @template [R=unknown]
 * @param {A} auth
 * @param {(auth: A, token: string) => Promise<R>} [signInWithCustomToken]
 *   The function of that name from `firebase/auth`. Leave it out with `firebase/compat`.
 * @param {{ autofill?: boolean, signal?: AbortSignal }} [options] With `autofill` no dialog opens:
 *   the browser offers passkeys in an input whose `autocomplete` ends in `webauthn`.
 * @returns {Promise<R>} What the SDK's sign-in gives.
 */
export async function signInWithPasskey(auth, signInWithCustomToken, { autofill, signal } = {}) {
  const { sessionInfo, options } = await callGapura(auth, "passkey-options", {});
  const credential = await askBrowser(auth, () => {
    const publicKey = PublicKeyCredential.parseRequestOptionsFromJSON(options);
    const mediation = autofill ? "conditional" : "optional";
    return navigator.credentials.get({ publicKey, mediation, signal });
  });
  const { customToken } = await callGapura(auth, "passkey", { sessionInfo, credential });
  if (signInWithCustomToken) return signInWithCustomToken(auth, customToken);
  return /** @type {any} */ (auth).signInWithCustomToken(customToken);
}

/**
 * Makes a passkey for the current user, who must have signed in within five minutes.
 *
 * @param {Auth} auth
 * @param {string} [name] By default, that of the browser.
 * @returns {Promise<void>}
 */
export async function addPasskey(auth, name) {
  const user = await settledUser(auth);
  if (!user) throw sdkError(auth, "auth/requires-recent-login");
  const idToken = await Reflect.get(user, "getIdToken").call(user);
  const { sessionInfo, options } = await callGapura(auth, "start-passkey", {}, idToken);
  const credential = await askBrowser(auth, () => {
    const publicKey = PublicKeyCredential.parseCreationOptionsFromJSON(options);
    return navigator.credentials.create({ publicKey });
  });
  await callGapura(auth, "finish-passkey", { sessionInfo, credential, name }, idToken);
}

/** @type {Record<string, string>} */
const SDK_CODES = {
  account_disabled: "auth/user-disabled",
  invalid_token: "auth/requires-recent-login",
  not_offered: "auth/operation-not-allowed",
  recent_login_required: "auth/requires-recent-login",
  too_many_attempts: "auth/too-many-requests",
  too_many_passkeys: "auth/maximum-second-factor-count-exceeded",
};

/**
 * @param {Auth} auth
 * @param {string} route
 * @param {object} body
 * @param {string} [idToken]
 * @returns {Promise<any>}
 */
async function callGapura(auth, route, body, idToken) {
  const origin = connectedOrigin(auth);
  if (!origin) throw new Error("Call connectGapura before using passkeys");
  const headers = new Headers(idToken ? { authorization: `Bearer ${idToken}` } : {});
  const request = { method: "POST", headers, body: JSON.stringify(body) };
  const response = await fetch(`${origin}/api/auth/${route}`, request).catch(() => null);
  if (!response || response.status >= 500) throw sdkError(auth, "auth/network-request-failed");
  if (response.ok) return response.json();
  const code = SDK_CODES[response.headers.get("auth-error-code") ?? ""];
  throw sdkError(auth, code ?? "auth/invalid-credential");
}

/**
 * @param {Auth} auth
 * @param {() => Promise<Credential | null>} ask
 */
async function askBrowser(auth, ask) {
  try {
    return await ask();
  } catch (error) {
    const { name } = /** @type {Error} */ (error);
    if (name === "InvalidStateError") throw sdkError(auth, "auth/credential-already-in-use");
    if (name === "SecurityError") throw sdkError(auth, "auth/unauthorized-domain");
    const cancelled = name === "NotAllowedError" || name === "AbortError";
    throw sdkError(auth, cancelled ? "auth/user-cancelled" : "auth/operation-not-allowed");
  }
}
