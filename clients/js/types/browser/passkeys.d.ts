import type { Auth } from "./sdk.js";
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
export declare function signInWithPasskey<A extends Auth, R = unknown>(
  auth: A,
  signInWithCustomToken?: (auth: A, token: string) => Promise<R>,
  {
    autofill,
    signal,
  }?: {
    autofill?: boolean;
    signal?: AbortSignal;
  },
): Promise<R>;
/**
 * Makes a passkey for the current user, who must have signed in within five minutes.
 *
 * @param {Auth} auth
 * @param {string} [name] By default, that of the browser.
 * @returns {Promise<void>}
 */
export declare function addPasskey(auth: Auth, name?: string): Promise<void>;
