import type { Auth, EmulatorOptions } from "./sdk.js";
/**
 * Points `auth` at Gapura. Call it straight after `getAuth` or `firebase.auth()`, once for each app.
 *
 * An app that calls `initializeAuth` and uses popups must pass `popupRedirectResolver` there. One
 * that is given only to `signInWithPopup` is out of this module's reach, and asks Google for `gapi`.
 *
 * @template {Auth} A
 * @param {A} auth
 * @param {string} url Gapura's public URL.
 * @param {(auth: A, url: string, options: EmulatorOptions) => void} [connectAuthEmulator]
 *   The function of that name from `firebase/auth`. Leave it out with `firebase/compat`.
 * @returns {void}
 */
export declare function connectGapura<A extends Auth>(
  auth: A,
  url: string,
  connectAuthEmulator?: (auth: A, url: string, options: EmulatorOptions) => void,
): void;
/**
 * Undefined for an app that points anywhere but at a server named to `connectGapura`.
 *
 * @param {Auth} auth
 */
export declare function gapuraOrigin(auth: Auth): string | undefined;
