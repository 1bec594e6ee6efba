import type { Auth, Operation } from "./sdk.js";
/**
 * Hands the popup a secret, and has the SDK collect the sign-in with it once Google has answered.
 * Gapura is asked rather than the popup, which a provider may cut off from its opener.
 *
 * @param {Auth} auth
 * @param {string} origin
 * @param {Operation} operation
 * @returns {() => void} Stops following.
 */
export declare function followPopup(auth: Auth, origin: string, operation: Operation): () => void;
