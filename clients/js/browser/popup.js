// The opener's end of a popup's conversation. The other end is frontend-popup.js.

import { post, randomSecret } from "./requests.js";
import { sdkError } from "./sdk.js";

/** @import { Auth, Operation } from "./sdk.js" */

const POLL_INTERVAL_MS = 500;
const MAX_POLLS = 1200;
const STATUS_PATH = "/identitytoolkit.googleapis.com/gapura/popupStatus";

/**
 * Hands the popup a secret, and has the SDK collect the sign-in with it once Google has answered.
 * Gapura is asked rather than the popup, which a provider may cut off from its opener.
 *
 * @param {Auth} auth
 * @param {string} origin
 * @param {Operation} operation
 * @returns {() => void} Stops following.
 */
export function followPopup(auth, origin, operation) {
  const { authWindow, eventId } = operation;
  const popup = /** @type {Window | null | undefined} */ (authWindow?.window);
  let currentSecret = "";

  /** @param {string} secret */
  async function poll(secret) {
    for (let polls = 0; polls < MAX_POLLS; polls++) {
      await new Promise((resolve) => setTimeout(resolve, POLL_INTERVAL_MS));
      if (secret !== currentSecret) return;
      const status = await post(origin + STATUS_PATH, { secret });
      if (secret !== currentSecret) return;
      if (status?.done) {
        const [type] = operation.filter;
        return operation.onAuthEvent({ type, eventId, sessionId: secret, urlResponse: origin });
      }
    }
    operation.onError(sdkError(auth, "auth/timeout"));
  }

  /** @param {MessageEvent} event */
  function hear({ origin: sender, source, data }) {
    if (sender !== origin || !popup || source !== popup || data?.eventId !== eventId) return;
    if (data.type === "gapura:refused") {
      operation.onError(sdkError(auth, data.code));
    } else if (data.type === "gapura:hello") {
      currentSecret = randomSecret();
      popup.postMessage({ type: "gapura:secret", secret: currentSecret }, origin);
      poll(currentSecret);
    }
  }

  if (authWindow && popup) {
    // A popup cut off by Cross-Origin-Opener-Policy looks closed while the user is still in it.
    // So the SDK is told that it closed only when they are back on this page.
    authWindow.window = {
      get closed() {
        return popup.closed && (!currentSecret || document.hasFocus());
      },
      close: () => popup.close(),
    };
  }
  addEventListener("message", hear);
  return () => {
    currentSecret = "";
    removeEventListener("message", hear);
  };
}
