// What this module knows of the Firebase SDK, published or not.

/**
 * What this module needs of the SDK's `Auth`, modular or from `firebase/compat`.
 * @typedef {object} Auth
 * @property {string} name
 * @property {{ authDomain?: string }} config
 * @property {User | null} currentUser
 * @property {() => Promise<void>} signOut
 * @property {(observer: (user: User | null) => void) => () => void} onAuthStateChanged
 * @property {(url: string, options: EmulatorOptions) => void} [useEmulator] Only in compat.
 */

/** @typedef {{ disableWarnings: boolean }} EmulatorOptions */

/** @typedef {{ refreshToken: string, accessToken?: string | null }} User */

/**
 * The parts of `Auth` that the SDK does not publish.
 * @typedef {object} Internals
 * @property {{ apiKey: string, emulator?: { url: string } }} config
 * @property {string | null} languageCode
 * @property {{ persistence: { type: string } }} persistenceManager
 * @property {Promise<void> | null} _initializationPromise
 * @property {Auth} [_delegate] The modular `Auth` inside compat's.
 * @property {(Resolver & { browserResolver?: Resolver }) | null} [_popupRedirectResolver]
 * @property {{ create(code: string, data: object): Error }} _errorFactory
 */

/** @typedef {Record<string, Function>} Resolver */

/**
 * A call such as `signInWithPopup` that waits for its outcome.
 * @typedef {object} Operation
 * @property {string[]} filter The types of event that it takes.
 * @property {string | null} eventId
 * @property {{ window: Pick<Window, "closed" | "close"> | null } | null} [authWindow]
 * @property {(event: object) => void} onAuthEvent
 * @property {(error: Error) => void} onError
 */

/**
 * The modular `Auth`, whichever kind is given.
 *
 * @param {Auth} auth
 */
export function internals(auth) {
  const { _delegate = auth } = /** @type {Auth & Internals} */ (auth);
  return /** @type {Auth & Internals} */ (_delegate);
}

/**
 * Waits for the SDK's start. Before version 12 that can fail, though the SDK goes on working.
 *
 * @param {Auth} auth
 */
export async function started(auth) {
  await internals(auth)._initializationPromise?.catch(() => {});
}

/**
 * `currentUser` is null after a page load, until the SDK has asked the server about the stored user.
 *
 * @param {Auth} auth
 */
export async function settledUser(auth) {
  await started(auth);
  return internals(auth).currentUser;
}

/** @param {string} url */
export function originOf(url) {
  const parsed = new URL(url);
  try {
    return parsed.origin;
  } catch {
    // React Native's getter throws.
    return url.split(/[/?#]/, 3).join("/");
  }
}

/** @param {Auth} auth */
export function connectedOrigin(auth) {
  const { emulator } = internals(auth).config;
  return emulator && originOf(emulator.url);
}

/**
 * The SDK opens no popup without an `authDomain`, though it does not use the value.
 *
 * @param {Auth} auth
 * @param {string} origin
 */
export function fillAuthDomain(auth, origin) {
  internals(auth).config.authDomain ||= origin.split("//")[1];
}

/**
 * @param {Auth} auth
 * @param {string} code
 */
export function sdkError(auth, code) {
  return internals(auth)._errorFactory.create(code.replace("auth/", ""), { appName: auth.name });
}
