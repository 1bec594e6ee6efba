// Ends the session as well as the SDK's sign-in.

import { post } from "./requests.js";
import { connectedOrigin, internals, settledUser } from "./sdk.js";

/** @import { Auth, User } from "./sdk.js" */

const BASE64URL = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

/**
 * Signs out like the SDK's `signOut`, and also ends the session, which that leaves alive.
 *
 * @param {Auth} auth
 * @returns {Promise<boolean>} False if Gapura could not be told. The user is signed out here anyway.
 */
export async function signOutOfGapura(auth) {
  const origin = connectedOrigin(auth);
  if (!origin) throw new Error("Call connectGapura before signOutOfGapura");
  const user = await settledUser(auth);
  await auth.signOut();
  if (!user) return true;
  staySignedOut(auth, sessionOf(user));
  return (await post(`${origin}/api/auth/logout`, { refreshToken: user.refreshToken })) !== null;
}

/**
 * A tab that is taking over a refreshed token stores the user again, even just after another tab
 * has signed out. The SDK then brings that user back in every tab.
 *
 * @param {Auth} auth
 * @param {string} endedSession
 */
function staySignedOut(auth, endedSession) {
  const stop = internals(auth).onAuthStateChanged((user) => {
    if (!user) return;
    if (sessionOf(user) === endedSession) auth.signOut();
    else stop();
  });
}

/**
 * Reads the ID token that the SDK holds, since `getIdTokenResult` may wait for the network.
 *
 * @param {User} user
 * @returns {string}
 */
function sessionOf({ accessToken, refreshToken }) {
  const payload = accessToken?.split(".")[1];
  return (payload && JSON.parse(decodeBase64Url(payload)).sid) || refreshToken;
}

/**
 * @param {string} text
 * @returns {string} One character for each byte.
 */
function decodeBase64Url(text) {
  const bits = text.replace(/./g, (digit) => BASE64URL.indexOf(digit).toString(2).padStart(6, "0"));
  return (bits.match(/.{8}/g) ?? []).map((byte) => String.fromCharCode(parseInt(byte, 2))).join("");
}
