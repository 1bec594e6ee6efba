import type { Auth } from "./sdk.js";
export type PagesOptions = {
  /**
   * `login` asks even someone who is logged in there, and
   * `create` opens the form for a new account.
   */
  prompt?: "login" | "create";
  /**
   * An email address to fill in.
   */
  loginHint?: string;
  /**
   * Such as `en` or `id`. By default `auth.languageCode`.
   */
  language?: string;
};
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
export declare function signInWithGapura(
  auth: Auth,
  { prompt, loginHint, language }?: PagesOptions,
): Promise<never>;
