// Signs in on Gapura's own pages, as if they were a provider.

import { gapuraOrigin } from "./connect.js";
import { leave } from "./redirect.js";
import { internals, started } from "./sdk.js";

/** @import { Auth } from "./sdk.js" */

/**
 * @typedef {object} PagesOptions
 * @property {"login" | "create"} [prompt] `login` asks even someone who is logged in there, and
 *   `create` opens the form for a new account.
 * @property {string} [loginHint] An email address to fill in.
 * @property {string} [language] Such as `en` or `id`. By default `auth.languageCode`.
 */

/**
 * Sends this tab to Gapura's pages. When it is back the SDK is signed in, as after
 * `signInWithRedirect`. The page's origin must be listed in Gapura's allowed origins.
 *
 * @param {Auth} auth
 * @param {PagesOptions} [options]
 * @returns {Promise<never>} Rejects if the tab cannot leave.
 */
export async function signInWithGapura(auth, { prompt, loginHint, language } = {}) {
  const origin = gapuraOrigin(auth);
  if (!origin) throw new Error("Call connectGapura before signInWithGapura");
  const sdk = internals(auth);
  if (typeof document === "undefined") throw new Error("signInWithGapura needs a browser");
  if (!sdk._popupRedirectResolver) {
    throw new Error("signInWithGapura needs a popupRedirectResolver passed to initializeAuth");
  }
  // While it starts, the SDK would take the mark for an earlier redirect's and remove it.
  await started(auth);
  markRedirect(auth);
  const locale = language ?? sdk.languageCode ?? undefined;
  const getCustomParameters = () => ({ prompt, login_hint: loginHint, ui_locales: locale });
  return leave(sdk, origin, { providerId: "gapura", getCustomParameters }, "signInViaRedirect");
}

/**
 * Stores what `signInWithRedirect` does, so that the SDK looks for an outcome at the next load.
 *
 * @param {Auth} auth
 */
function markRedirect(auth) {
  const { config, name, persistenceManager } = internals(auth);
  const key = (/** @type {string} */ kind) => `firebase:${kind}:${config.apiKey}:${name}`;
  sessionStorage.setItem(key("pendingRedirect"), JSON.stringify("true"));
  const isCompat = auth !== internals(auth);
  // Compat reads the choice of `setPersistence` back, but only in lower case.
  const choice = persistenceManager.persistence.type.toLowerCase();
  if (isCompat) sessionStorage.setItem(key("persistence"), choice);
}
