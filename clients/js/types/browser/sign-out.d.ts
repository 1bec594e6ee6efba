import type { Auth } from "./sdk.js";
/**
 * Signs out like the SDK's `signOut`, and also ends the session, which that leaves alive.
 *
 * @param {Auth} auth
 * @returns {Promise<boolean>} False if Gapura could not be told. The user is signed out here anyway.
 */
export declare function signOutOfGapura(auth: Auth): Promise<boolean>;
